# Reads the coordinates in a CSV file, however a spreadsheet saved it, with base R alone.
# What is left out or assumed is said in a message, and what is in doubt is an error.

# A data frame with one row for each row of data, complete or not.
read_csv_points <- function(path) {
  table <- split_table(decode(read_bytes(path)))
  table <- trim_to_data(table)
  check_widths(table)
  check_no_totals(table)
  coordinates(table)
}

refuse <- function(...) stop(errorCondition(paste0(...), class = "csv_error"))

quoted <- function(text) encodeString(strtrim(text, 60), quote = "\"")

# Bytes to text ------------------------------------------------------------------------------------

read_bytes <- function(path) {
  if (dir.exists(path)) refuse(path, " is a folder. Name a CSV file in it.")
  if (!file.exists(path)) refuse("There is no file ", path, ".")
  if (file.access(path, mode = 4) != 0) refuse("You have no permission to read ", path, ".")
  bytes <- readBin(path, "raw", file.size(path))
  if (starts_with(bytes, c(0x50, 0x4b, 3, 4)) || starts_with(bytes, c(0xd0, 0xcf, 0x11, 0xe0))) {
    refuse("This is a workbook or a zip archive, not a CSV file. Save the sheet as CSV.")
  }
  bytes
}

starts_with <- function(bytes, start) identical(utils::head(bytes, length(start)), as.raw(start))

# UTF-32LE comes before UTF-16LE, whose mark begins its own.
byte_order_marks <- list(
  "UTF-32LE" = c(0xff, 0xfe, 0, 0), "UTF-32BE" = c(0, 0, 0xfe, 0xff),
  "UTF-16LE" = c(0xff, 0xfe), "UTF-16BE" = c(0xfe, 0xff)
)

# Without a mark, UTF-16 shows by the zero byte beside each digit. NULL for any other text.
wide_encoding <- function(bytes) {
  marked <- names(Filter(function(mark) starts_with(bytes, mark), byte_order_marks))
  zeros <- which(bytes == 0)
  if (length(marked) > 0) {
    marked[1]
  } else if (length(zeros) > length(bytes) / 4) {
    if (mean(zeros %% 2) < 0.5) "UTF-16LE" else "UTF-16BE"
  }
}

decode <- function(bytes) {
  encoding <- wide_encoding(bytes)
  if (!is.null(encoding)) {
    # iconv() hands back what it cannot convert, zero bytes and all.
    bytes <- iconv(list(bytes), encoding, "UTF-8", toRaw = TRUE)[[1]]
  }
  if (is.null(bytes) || any(bytes < 0x09)) {
    refuse("This is not a text file, or it is damaged or compressed. Save the sheet as CSV.")
  }
  text <- rawToChar(bytes)
  if (!validUTF8(text)) {
    message("The file is not UTF-8. It is read as Windows-1252, so names may look wrong.")
    text <- iconv(text, "CP1252", "UTF-8", sub = "?")
  }
  # Byte-order marks go, and so does the Ctrl-Z with which DOS programs end a file.
  text <- gsub("\ufeff|\u001a", "", text, perl = TRUE, useBytes = TRUE)
  gsub("\r+\n|\r", "\n", text, perl = TRUE, useBytes = TRUE)
}

# Text to cells ------------------------------------------------------------------------------------

# The comma comes late because it may be a decimal mark, and the space last as it may be padding.
separators <- c("\t", ";", "|", ",", " ")

# The first separator that finds two values on most lines or, failing that, one beside other cells.
find_separator <- function(text) {
  lines <- strsplit(text, "\n", fixed = TRUE, useBytes = TRUE)[[1]]
  lines <- grep("[0-9]", lines, value = TRUE, useBytes = TRUE)
  if (length(lines) == 0) refuse("The file holds no numbers.")
  sample <- paste(lines[unique(round(seq(1, length(lines), length.out = 200)))], collapse = "\n")
  trials <- lapply(separators, split_cells, text = sample)
  for (least in 2:1) {
    share <- vapply(trials, function(trial) {
      mean(rowSums(trial$kind == "value") >= least & trial$width > 1)
    }, numeric(1))
    if (any(share >= 0.5)) {
      return(separators[share >= 0.5][1])
    }
  }
  refuse("Found no two columns of numbers with commas, semicolons, tabs, bars or spaces between.")
}

# Each field with the separator or line end after it. Working in bytes keeps the time linear.
split_fields <- function(text, separator) {
  text <- paste0(text, "\n")
  Encoding(text) <- "bytes"
  end <- if (separator == " ") " *\n| +" else sprintf("[%s\n]", separator)
  pattern <- sprintf(" *+(?:\"(?:[^\"]++|\"\")*+\" *?|[^%s\n]*+)(?:%s)", separator, end)
  found <- gregexpr(pattern, text, perl = TRUE, useBytes = TRUE)[[1]]
  fields <- substring(text, found, found + attr(found, "match.length") - 1)
  Encoding(fields) <- "UTF-8"
  fields
}

field_contents <- function(fields) {
  contents <- trimws(substr(fields, 1, nchar(fields) - 1), whitespace = "[\\h\\v]")
  enclosed <- grepl("(?s)^\".*\"$", contents, perl = TRUE)
  inner <- substr(contents[enclosed], 2, nchar(contents[enclosed]) - 1)
  contents[enclosed] <- trimws(gsub("\"\"", "\"", inner, fixed = TRUE), whitespace = "[\\h\\v]")
  contents
}

# The matrices of cells and of their kinds, with each row's number of fields and line in the file.
split_cells <- function(text, separator) {
  fields <- split_fields(text, separator)
  row <- cumsum(c(1, utils::head(endsWith(fields, "\n"), -1)))
  width <- tabulate(row)
  cells <- matrix("", length(width), max(width))
  cells[cbind(row, sequence(width))] <- field_contents(fields)
  breaks <- nchar(fields) - nchar(gsub("\n", "", fields, fixed = TRUE))
  line <- cumsum(c(1, breaks))[which(!duplicated(row))]
  list(cells = cells, kind = cell_kinds(cells), width = width, line = line, separator = separator)
}

take_rows <- function(table, rows) {
  for (part in c("cells", "kind")) table[[part]] <- table[[part]][rows, , drop = FALSE]
  for (part in c("width", "line")) table[[part]] <- table[[part]][rows]
  table
}

split_table <- function(text) {
  table <- split_cells(text, find_separator(text))
  check_quotes(table)
  take_rows(table, rowSums(table$cells != "") > 0)
}

# Two stray quotes, such as ditto marks, would fold all the rows between them into one cell.
check_quotes <- function(table) {
  for (cell in grep("\n", table$cells, fixed = TRUE)) {
    inside <- split_cells(table$cells[cell], table$separator)
    if (any(rowSums(inside$kind == "value") >= 2)) {
      refuse(
        "A quote in the row on line ", table$line[row(table$cells)[cell]],
        " is not closed until later rows. Close or remove it."
      )
    }
  }
}

# Kinds of cell ------------------------------------------------------------------------------------

missing_pattern <- "(?i)^(|#?n[./]?a\\.?|nan|null|none|-+|[.?]|#[a-z/0]+[!?]|#nv)$"
unit_pattern <- "\\h*[%$\u00a3\u00a5\u20ac]\\h*"
date_pattern <- "^[0-9]{1,4}([-/.])[0-9]{1,2}\\1[0-9]{2,4}([ T][0-9]{1,2}:.*)?$"

# Without a currency or percent sign, and with typographic minus signs and apostrophes made plain.
bare_number <- function(cells) {
  plain <- gsub("\u2019", "'", gsub("[\u2212\u2013]", "-", cells, perl = TRUE), perl = TRUE)
  gsub(unit_pattern, "", plain, perl = TRUE)
}

# Whether these are numbers, if `mark` is the decimal mark and the other one may group thousands.
fits_mark <- function(bare, mark) {
  group <- if (mark == ".") "[,'\\h]" else "[.'\\h]"
  whole <- sprintf("[0-9]+|[1-9][0-9]{0,2}(%s[0-9]{2,3})*%s[0-9]{3}", group, group)
  pattern <- sprintf("^[-+]?((%s)([%s][0-9]*)?|[%s][0-9]+)([eE][-+]?[0-9]+)?$", whole, mark, mark)
  grepl(pattern, bare, perl = TRUE)
}

is_date <- function(cells) grepl(date_pattern, cells, perl = TRUE)

cell_kinds <- function(cells) {
  bare <- bare_number(cells)
  kind <- array("text", dim(cells))
  kind[grepl(missing_pattern, bare, perl = TRUE) & (bare != "" | cells == "")] <- "missing"
  kind[fits_mark(bare, ".") | fits_mark(bare, ",") | is_date(cells)] <- "value"
  kind
}

# Cells to rows of data ----------------------------------------------------------------------------

# The columns that hold mostly values, from the first row with two values on.
measured_columns <- function(table) {
  below <- table$kind[cumsum(rowSums(table$kind == "value") >= 2) > 0, , drop = FALSE]
  measured <- which(colSums(below == "value") >= pmax(1, colSums(below == "text")))
  if (length(measured) < 2) {
    example <- table$cells[nrow(table$cells), ]
    refuse(
      "Points need two columns of numbers, and the file has fewer. Its last row holds ",
      toString(quoted(example[example != ""])), ". Numbers must stand alone, without units."
    )
  }
  measured
}

# Among the `wordy` rows above the data, the last run of the fullest begins with the header:
# titles fill fewer cells or stand apart, and units come below. NA if there is none.
find_header <- function(table, wordy) {
  filled <- rowSums(table$cells[wordy, table$measured, drop = FALSE] != "")
  remark <- grepl("^#.|^sep=|:$", table$cells[wordy, 1])
  score <- ifelse(rowSums(table$cells[wordy, , drop = FALSE] != "") < 2, 0, filled - remark / 2)
  fullest <- wordy[score > 0 & score == max(score, 0)]
  if (length(fullest) == 0) NA else max(fullest[c(TRUE, diff(table$line[fullest]) > 1)])
}

# The header's row, and the range of the rows of data.
find_layout <- function(table) {
  kind <- table$kind[, table$measured, drop = FALSE]
  values <- rowSums(kind == "value")
  texts <- rowSums(kind == "text")
  is_wordy <- values == 0 & texts > 0
  is_remark <- rowSums(table$kind == "value") == 0 & rowSums(table$cells != "") == 1 &
    table$kind[, 1] == "text" & (is_wordy | table$width == 1)
  start <- c(which(values >= 2 & texts == 0), which(values > 0))[1]
  header <- find_header(table, which(is_wordy[seq_len(start)]))
  data <- which(!is_wordy & !is_remark & seq_along(values) > max(header, 0, na.rm = TRUE))
  list(header = header, first = data[1], last = max(data, which(!is_remark)))
}

report_skipped <- function(table, rows, what) {
  for (row in rows) {
    text <- paste(table$cells[row, table$cells[row, ] != ""], collapse = " ")
    message("Line ", table$line[row], " is taken for ", what, ", not data: ", quoted(text), ".")
  }
}

trim_to_data <- function(table) {
  table$measured <- measured_columns(table)
  layout <- find_layout(table)
  rows <- seq_along(table$line)
  top <- min(layout$header, layout$first, na.rm = TRUE)
  report_skipped(table, rows[rows < top], "a title")
  report_skipped(table, rows[rows > top & rows < layout$first], "units or a remark")
  report_skipped(table, rows[rows > layout$last], "a footnote")
  data <- take_rows(table, layout$first:layout$last)
  if (is.na(layout$header)) {
    check_headless(data, titled = top > 1 && table$width[top - 1] == 1)
  } else {
    data$header <- aligned_header(table$cells[layout$header, 1:table$width[layout$header]], data)
  }
  data
}

check_headless <- function(table, titled) {
  if (titled && table$separator == "," && all(table$width == 2) &&
    all(grepl("^-?[0-9]+$", table$cells))) {
    refuse("This may be one column with decimal commas. If it is two, give each a name.")
  }
  if (has_numbers_for_names(table$cells[, table$measured, drop = FALSE])) {
    refuse("Line ", table$line[1], " may be a header or data. Name the columns with words.")
  }
  message("There is no header, so the columns are named V1, V2 and so on.")
}

# Years or positions as names: distinct whole numbers, in a row unlike those below it.
has_numbers_for_names <- function(cells) {
  whole <- rowSums(array(!grepl("^-?[0-9]+$", cells), dim(cells))) == 0
  is_year <- rowSums(array(!grepl("^(19|20)[0-9]{2}$", cells), dim(cells))) == 0
  stands_out <- function(rows) rows[1] && length(rows) > 1 && mean(rows[-1]) < 0.1
  !anyDuplicated(cells[1, ]) && (stands_out(whole) || stands_out(is_year))
}

# write.table() gives the column of row names no field in the header.
aligned_header <- function(header, table) {
  first <- table$cells[, 1]
  has_row_names <- all(table$width == length(header) + 1) && !anyDuplicated(first) &&
    any(table$cells[, length(header) + 1] != "") &&
    (all(table$kind[, 1] == "text") || is_row_count(first))
  c(if (has_row_names) "", header)
}

is_row_count <- function(cells) {
  identical(cells, as.character(seq_along(cells))) ||
    identical(cells, as.character(seq_along(cells) - 1L))
}

# A field too many or too few shifts the numbers after it into the wrong columns.
check_widths <- function(table) {
  expected <- if (is.null(table$header)) which.max(tabulate(table$width)) else length(table$header)
  too_long <- rowSums(table$cells[, -seq_len(expected), drop = FALSE] != "") > 0
  needed <- max(0, table$measured[table$measured <= expected])
  row <- which(too_long | table$width < needed)[1]
  if (!is.na(row)) {
    refuse(
      "Line ", table$line[row], " has ", table$width[row], " field(s) where ", expected,
      " are expected. Give each row one field per column, and quote any cell that holds the ",
      "separator, ", quoted(table$separator), "."
    )
  }
}

check_no_totals <- function(table) {
  label <- "(?i)^((grand |sub)?totals?|sum|summe|gesamt|mean|average|median):?$"
  last <- utils::tail(seq_along(table$line), 3)
  for (row in last) {
    is_label <- grepl(label, table$cells[row, ], perl = TRUE)
    # A word that many rows share is a category.
    if (any(is_label) && !any(table$cells[-last, is_label] %in% table$cells[row, is_label])) {
      refuse("Line ", table$line[row], " looks like a row of totals, not a point. Delete it.")
    }
  }
}

# Rows of data to coordinates ----------------------------------------------------------------------

# Each column that is not empty, as a list of its name, cells, kinds and lines.
table_columns <- function(table) {
  given <- c(table$header, character(ncol(table$cells)))[seq_len(ncol(table$cells))]
  names <- make.unique(ifelse(given == "", paste0("V", seq_along(given)), gsub("\n", " ", given)))
  lapply(which(given != "" | colSums(table$cells != "") > 0), function(j) {
    list(
      name = names[j], cells = table$cells[, j], kind = table$kind[, j], line = table$line,
      measured = j %in% table$measured, margin = j == 1 && !is.null(table$header) && given[1] == ""
    )
  })
}

cell_place <- function(column, row) {
  cell <- quoted(column$cells[row])
  sprintf("Line %d holds %s in column `%s`", column$line[row], cell, column$name)
}

identifier_name <- paste0(
  "[a-z]I[Dd]$|(?i)(^|[ _.])id$|^id[ _.]|",
  "^(#|nr\\.?|no\\.|index|row|rownames|unnamed: 0)$"
)

is_identifier <- function(column) {
  cells <- column$cells[column$kind != "missing"]
  if (!all(grepl("^[0-9]+([.,]0)?$", cells))) {
    return(grepl(identifier_name, column$name, perl = TRUE) && any(column$kind == "text"))
  }
  grepl(identifier_name, column$name, perl = TRUE) || column$margin || any(grepl("^0[0-9]", cells))
}

column_role <- function(column) {
  if (all(column$kind == "missing")) {
    "no values"
  } else if (is_identifier(column)) {
    "identifiers"
  } else if (!column$measured) {
    "text"
  } else if (mean(is_date(column$cells[column$kind == "value"])) > 0.5) {
    "dates"
  } else if (grepl("(?i)^(date|datum)$", column$name, perl = TRUE)) {
    "dates as numbers"
  } else if (is_row_count(column$cells)) {
    "row numbers"
  } else {
    "numbers"
  }
}

# Dates, and then a count of the rows, serve only where there are not two columns without them.
choose_columns <- function(columns, roles) {
  usable <- c("numbers", "dates", "dates as numbers", "row numbers")
  ranked <- order(match(roles, usable), na.last = NA)
  chosen <- sort(utils::head(ranked, max(2, sum(roles == "numbers"))))
  for (j in setdiff(seq_along(columns), chosen)) {
    example <- utils::head(columns[[j]]$cells[columns[[j]]$kind != "missing"], 1)
    message(
      "Column `", columns[[j]]$name, "` is left out: it holds ", roles[j],
      sprintf(", such as %s", quoted(example)), "."
    )
  }
  if (length(chosen) < 2) refuse("Points need two columns of numbers, and the file has fewer.")
  chosen
}

coordinates <- function(table) {
  columns <- table_columns(table)
  roles <- vapply(columns, column_role, character(1))
  chosen <- choose_columns(columns, roles)
  marks <- unique(unlist(lapply(columns[roles == "numbers"], evident_mark)))
  values <- lapply(chosen, function(j) {
    if (roles[j] == "dates") {
      parse_dates(columns[[j]])
    } else {
      parse_numbers(columns[[j]], marks, table$separator)
    }
  })
  points <- list2DF(stats::setNames(values, vapply(columns[chosen], `[[`, "", "name")))
  report_incomplete(points, table$line)
  points
}

report_incomplete <- function(points, lines) {
  lines <- lines[!stats::complete.cases(points)]
  if (length(lines) > 0) {
    message(length(lines), " row(s) lack a value and get no cluster; see line ", lines[1], ".")
  }
}

# Cells to values ----------------------------------------------------------------------------------

# The decimal mark, if only one fits the whole column.
evident_mark <- function(column) {
  bare <- bare_number(column$cells[column$kind == "value"])
  fitting <- Filter(function(mark) all(fits_mark(bare, mark)), c(".", ","))
  if (length(fitting) == 1) fitting
}

check_numbers <- function(column) {
  stray <- which(column$kind == "text" | is_date(column$cells))[1]
  if (!is.na(stray)) {
    refuse(cell_place(column, stray), ", among numbers. Correct or empty it, or delete the row.")
  }
  rows <- which(column$kind == "value")
  signs <- gsub("[-+0-9eE.,'\u2212\u2013\u2019\\h]", "", column$cells[rows], perl = TRUE)
  bare <- bare_number(column$cells[rows])
  clash <- c(which(!fits_mark(bare, "."))[1], which(!fits_mark(bare, ","))[1])
  if (anyNA(clash)) clash <- c(1, which(signs != signs[1])[1])
  if (!anyNA(clash)) {
    clash <- rows[sort(clash)]
    refuse(
      cell_place(column, clash[1]), ", but line ", column$line[clash[2]], " holds ",
      quoted(column$cells[clash[2]]), ". Write all with the same decimal mark and unit."
    )
  }
}

# In a column of numbers like 1,234 the mark may be decimal or group thousands. The other columns
# may settle it; if not, it is decimal only where that is the custom with this separator.
doubtful_mark <- function(column, marks, separator) {
  row <- which(column$kind == "value" & grepl("[.,]", column$cells))[1]
  customary <- if (separator == ";") "," else "."
  if (length(marks) == 1) {
    return(marks)
  }
  if (is.na(row)) {
    return(customary)
  }
  if (!grepl(customary, column$cells[row], fixed = TRUE)) {
    refuse(
      cell_place(column, row), ", where the mark may be decimal or group thousands. Save the ",
      "column without thousands separators, or with other than three decimals."
    )
  }
  if (separator != ",") message(cell_place(column, row), "; its mark is read as a decimal mark.")
  customary
}

parse_numbers <- function(column, marks, separator) {
  check_numbers(column)
  mark <- evident_mark(column)
  if (is.null(mark)) mark <- doubtful_mark(column, marks, separator)
  bare <- bare_number(replace(column$cells, column$kind == "missing", NA))
  as.numeric(chartr(mark, ".", gsub(sprintf("[^-+0-9eE%s]", mark), "", bare)))
}

# Only the year-first form is read, since 01/02/2024 is in January or in February.
parse_dates <- function(column) {
  text <- gsub("/", "-", sub("T", " ", replace(column$cells, column$kind == "missing", NA)))
  timed <- grepl(":", text)
  text <- sub("^([^:]+:[0-9]{2})Z?$", "\\1:00", sub("^([^ ]+)$", "\\1 00:00", text))
  times <- as.POSIXct(text, tz = "UTC", format = "%Y-%m-%d %H:%M:%OS")
  is_plain <- grepl("^[0-9]{4}-[-0-9]+ [0-9:.]+Z?$", text)
  bad <- which(!is.na(text) & (is.na(times) | !is_plain))[1]
  if (!is.na(bad)) {
    refuse(cell_place(column, bad), ". Write dates as 2024-12-31 or 2024-12-31 23:59:00.")
  }
  if (any(timed)) times else as.Date(times)
}
