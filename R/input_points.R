# From the user's table to a matrix of doubles, or to an error that names the column and the cure.

# Differences of values up to this size cannot overflow.
largest_value <- 1e300

# An n x p matrix of doubles with p >= 2. A matrix of doubles is returned as it is, with no copy.
# Dates become days and times become seconds, since 1970; time_columns() recalls which they were.
as_points <- function(x, name = "x", allow_missing = FALSE, min_rows = 0) {
  check_present(x, name)
  if (!is.matrix(x) && !is.data.frame(x)) {
    abort(
      "`", name, "` must be a matrix or data frame with one row per point; it is ", describe(x),
      ". Join two vectors with cbind()."
    )
  }
  if (is.data.frame(x) || !is.numeric(x)) x <- table_to_matrix(x)
  check_integer64(x, backticks(name))
  if (is.object(x)) x <- matrix(as.double(x), nrow(x), ncol(x), dimnames = dimnames(x))
  if (!is.double(x)) storage.mode(x) <- "double"
  if (ncol(x) < 2) {
    abort("`", name, "` has ", ncol(x), " column(s), but points need at least two coordinates.")
  }
  if (nrow(x) < min_rows) {
    abort("`", name, "` has ", nrow(x), " row(s), but at least ", min_rows, " points are needed.")
  }
  check_values(x, allow_missing)
  x
}

column_label <- function(x, j) {
  name <- colnames(x)[j]
  paste("Column", if (is.null(name) || is.na(name) || name == "") j else backticks(name))
}

table_to_matrix <- function(x) {
  columns <- lapply(seq_len(ncol(x)), function(j) {
    column_to_double(if (is.data.frame(x)) x[[j]] else x[, j], column_label(x, j))
  })
  points <- as.double(unlist(columns, use.names = FALSE))
  dim(points) <- c(nrow(x), ncol(x))
  dimnames(points) <- list(NULL, colnames(x))
  if (is.data.frame(x)) time_columns(points) <- lapply(unname(as.list(x)), time_prototype)
  points
}

column_to_double <- function(column, label) {
  if (is.data.frame(column) || length(column) != NROW(column)) {
    abort(label, " holds a table of its own. Give each coordinate one column.")
  }
  check_integer64(column, label)
  if (is.numeric(column) || inherits(column, c("Date", "POSIXt", "difftime"))) {
    return(as.double(column))
  }
  if (is.logical(column) && all(is.na(column))) {
    return(as.double(column))
  }
  refuse_column(column, label)
}

refuse_column <- function(column, label) {
  if (is.factor(column)) {
    abort(
      label, " is a factor. Leave it out or, if its levels are numbers, convert it with ",
      "as.numeric(as.character())."
    )
  }
  if (is.character(column)) abort(label, " is text, not numbers. ", diagnose_text(column))
  abort(label, " is of type ", typeof(column), ". Leave it out, or convert it with as.numeric().")
}

# fread() stores long integers in the bits of a double, which only bit64's methods can read.
check_integer64 <- function(values, label) {
  if (inherits(values, "integer64") && !isNamespaceLoaded("bit64")) {
    abort(
      label, " holds 64-bit integers. Call library(bit64) first, or read the file with ",
      "integer64 = \"double\"."
    )
  }
}

# Why a column of numbers may have been read as text, and the cure.
diagnose_text <- function(column) {
  text <- trimws(iconv(enc2utf8(column), "UTF-8", "UTF-8", sub = "?"))
  rows <- which(!is.na(text) & text != "")
  bad <- rows[is.na(suppressWarnings(as.numeric(text[rows])))]
  if (length(bad) == 0) {
    return("Convert it with as.numeric().")
  }
  example <- sprintf("Row %d holds \"%s\"", bad[1], strtrim(text[bad[1]], 40))
  notation <- notation_cure(text[bad])
  paste0(example, if (is.null(notation)) stray_text_cure(bad, rows) else notation)
}

# For numbers that are written in a way that R does not read; NULL if these are not such.
notation_cure <- function(values) {
  all_match <- function(pattern) all(grepl(pattern, values))
  decimal_comma <- "^[-+]?[0-9]*,[0-9]+([eE][-+]?[0-9]+)?$"
  if (all_match("^[-+]?[1-9][0-9]{0,2}([,.' \u00a0\u202f][0-9]{3})+([.,][0-9]+)?$")) {
    paste0(
      ", with a thousands separator", if (all_match(decimal_comma)) " or a decimal comma",
      ". Convert it with readr::parse_number() and a locale that names the marks."
    )
  } else if (mean(grepl(decimal_comma, values)) > 0.5) {
    ", with a decimal comma. Read the file with dec = \",\" or read.csv2()."
  } else if (all_match("^[0-9]{1,4}[-/.][0-9]{1,2}[-/.][0-9]{1,4}")) {
    ", a date. Convert it with as.Date() or as.POSIXct()."
  } else if (all_match("^[-+]?[0-9.,]+ ?%$")) {
    ", a percentage. Convert it with readr::parse_number()."
  } else if (all_match(";|\t")) {
    ", several fields in one. Read the file with the right `sep`, or with read.csv2()."
  }
}

# `bad` are the rows with no number, among the `rows` that are not empty.
stray_text_cure <- function(bad, rows) {
  on_top <- length(bad) < length(rows) && identical(bad, rows[seq_along(bad)])
  if (on_top && length(bad) == 1) {
    ", which looks like a units row. Drop that row and convert with as.numeric()."
  } else if (on_top) {
    ", which looks like a title above the data. Read the file with `skip`."
  } else if (length(bad) < length(rows) / 2) {
    ". If that marks a missing value, name it in `na.strings` or `na` when reading the file."
  } else {
    ". Leave the column out, or strip what is not a number and convert with as.numeric()."
  }
}

# `numbers` are the rows' numbers in the user's data.
check_values <- function(x, allow_missing, numbers = seq_len(nrow(x))) {
  where <- function(bad) {
    cell <- arrayInd(which(bad)[1], dim(x))
    paste0(column_label(x, cell[2]), " holds ", x[cell], " in row ", numbers[cell[1]], ". ")
  }
  if (!allow_missing && anyNA(x)) {
    abort(where(is.na(x)), "Drop the incomplete rows with na.omit(), or use lineclust().")
  }
  size <- max(-min(x, 0, na.rm = TRUE), max(x, 0, na.rm = TRUE))
  if (size == Inf) {
    abort(where(is.infinite(x)), "Values must be finite: drop the row, or set the value to NA.")
  }
  if (size > largest_value) {
    abort(where(abs(x) > largest_value), "Rescale it: values must be below ", largest_value, ".")
  }
}
