# Splits a CSV file into cells with data.table::fread(), and supplies what that lacks: encodings,
# each row's line and width, and the certainty that no row is skipped or swallowed by a quote.

# A list of the matrix of `cells`, their `kind`, each row's `width` and `line`, and the `separator`.
read_cells <- function(path) {
  lines <- read_lines(path)
  table <- split_cells(lines, find_separator(lines))
  check_quotes(table)
  take_rows(table, rowSums(table$cells != "") > 0)
}

refuse <- function(...) stop(errorCondition(paste0(...), class = "csv_error"))

check_readable <- function(path) {
  if (dir.exists(path)) refuse(path, " is a folder. Name a CSV file in it.")
  if (file.access(path, mode = 4) != 0) refuse("There is no file ", path, " that you may read.")
}

read_lines <- function(path) {
  check_readable(path)
  bytes <- as_narrow(readBin(path, "raw", file.size(path)))
  check_no_nul(bytes)
  if (is.null(bytes) || any(bytes < 0x09)) {
    refuse("This is not a text file, but a workbook, compressed or damaged. Save the sheet as CSV.")
  }
  text <- rawToChar(bytes)
  if (!validUTF8(text)) {
    message("The file is not UTF-8. It is read as Windows-1252, so names may look wrong.")
    text <- iconv(text, "CP1252", "UTF-8", sub = "?")
  }
  # Byte-order marks go, and so does the Ctrl-Z with which DOS programs end a file.
  text <- gsub("\ufeff|\u001a", "", text, perl = TRUE, useBytes = TRUE)
  split_lines(gsub("\r+\n|\r", "\n", text, perl = TRUE, useBytes = TRUE))
}

# Text with NUL bytes in it, as a logger leaves when its power fails. Binary files have other
# control bytes too.
check_no_nul <- function(bytes) {
  control <- which(bytes < 0x09)
  if (length(control) > 0 && all(bytes[control] == 0)) {
    before <- bytes[seq_len(control[1])]
    line <- 1 + max(sum(before == 0x0a), sum(before == 0x0d))
    refuse(
      "Line ", line, " holds a NUL byte (code 0), which is not text; the file has ",
      length(control), " in all. Delete them in an editor, or save the data as CSV again."
    )
  }
}

split_lines <- function(text) strsplit(text, "\n", fixed = TRUE, useBytes = TRUE)[[1]]

# Turns UTF-16 and UTF-32 into UTF-8. Without a mark, UTF-16 shows by the zero beside each digit.
as_narrow <- function(bytes) {
  marks <- c("32LE" = "fffe0000", "32BE" = "0000feff", "16LE" = "fffe", "16BE" = "feff")
  found <- sprintf("UTF-%s", names(marks)[startsWith(paste(bytes[1:4], collapse = ""), marks)])
  zeros <- which(bytes == 0)
  if (length(zeros) > length(bytes) / 4) {
    found <- c(found, if (mean(zeros %% 2) < 0.5) "UTF-16LE" else "UTF-16BE")
  }
  if (length(found) > 0) iconv(list(bytes), found[1], "UTF-8", toRaw = TRUE)[[1]] else bytes
}

# fread() would choose by the count of fields, which cannot tell a decimal comma from a separator.
# This takes the first that finds two values on most lines or, failing that, one beside other cells.
find_separator <- function(lines) {
  separators <- c("\t", ";", "|", ",", " ")
  lines <- grep("[0-9]", lines, value = TRUE, useBytes = TRUE)
  if (length(lines) == 0) refuse("The file holds no numbers.")
  sample <- lines[unique(round(seq(1, length(lines), length.out = 200)))]
  trials <- lapply(separators, split_cells, lines = sample)
  for (least in 2:1) {
    serves <- vapply(trials, function(t) mean(count_values(t) >= least & t$width > 1) >= 0.5, TRUE)
    if (any(serves)) {
      return(separators[serves][1])
    }
  }
  refuse("Found no two columns of numbers with commas, semicolons, tabs, bars or spaces between.")
}

# fread() guesses at a quote that does not enclose a whole cell, so each is masked as byte 1.
mask_stray_quotes <- function(lines, separator) {
  enclosed <- sprintf("(?<![^%1$s\n]) *+\"(?:[^\"]++|\"\")*+\" *?(?![^%1$s\n])", separator)
  text <- paste(lines, collapse = "\n")
  stray <- paste0(enclosed, "(*SKIP)(*FAIL)|\"")
  split_lines(gsub(stray, "\001", text, perl = TRUE, useBytes = TRUE))
}

split_cells <- function(lines, separator) {
  line <- grep("[^ \t]", lines, useBytes = TRUE)
  lines <- mask_stray_quotes(lines[line], separator)
  text <- textConnection(lines, encoding = "bytes")
  on.exit(close(text))
  # NA on a line that ends inside a quoted cell.
  width <- utils::count.fields(text, trimws(separator, whitespace = " "), "\"", comment.char = "")
  line <- line[c(TRUE, !is.na(width))[seq_along(width)]]
  width <- width[!is.na(width)]
  # Given a header wider than any row, fread() has no shape to infer and no reason to skip a row.
  header <- paste(rep("V", max(width) + 1), collapse = separator)
  cells <- unname(as.matrix(data.table::fread(
    text = paste0(c(header, lines), "\n", collapse = ""), sep = separator, header = TRUE,
    fill = TRUE, colClasses = "character", na.strings = NULL, encoding = "UTF-8",
    showProgress = FALSE
  )))
  if (nrow(cells) != length(width)) refuse("The rows cannot be told apart. Check the quotes.")
  cells[] <- trimws(gsub("\"\"|\001", "\"", cells, perl = TRUE), whitespace = "[\\h\\v]")
  list(cells = cells, kind = cell_kinds(cells), width = width, line = line, separator = separator)
}

# Two stray quotes, such as ditto marks, would fold all the rows between them into one cell.
check_quotes <- function(table) {
  for (cell in grep("\n.*[0-9]|[0-9].*\n", table$cells)) {
    if (any(count_values(split_cells(split_lines(table$cells[cell]), table$separator)) >= 2)) {
      line <- table$line[row(table$cells)[cell]]
      refuse("A quote in the row on line ", line, " is not closed until later rows. Remove it.")
    }
  }
}

count_values <- function(table) rowSums(table$kind == "value")

take_rows <- function(table, rows) {
  for (part in c("cells", "kind")) table[[part]] <- table[[part]][rows, , drop = FALSE]
  for (part in c("width", "line")) table[[part]] <- table[[part]][rows]
  table
}
