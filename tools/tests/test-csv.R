skip_if_not_installed("data.table")
for (file in Sys.glob(file.path("..", "csv_*.R"))) source(file, local = TRUE)

read_raw <- function(bytes) {
  path <- withr::local_tempfile()
  writeBin(as.raw(bytes), path)
  read_csv_points(path)
}

encoded <- function(lines, encoding = "UTF-8", end = "\n") {
  iconv(paste0(lines, end, collapse = ""), "UTF-8", encoding, toRaw = TRUE)[[1]]
}

read_aloud <- function(...) read_raw(encoded(c(...)))
read <- function(...) suppressMessages(read_aloud(...))
notes <- function(...) paste(capture_messages(read_aloud(...)), collapse = "")
expect_refused <- function(code, pattern) expect_error(code, pattern, class = "csv_error")

plain <- c("x,y", "1.5,-2", "3,4.25", "0.5,6")
points <- data.frame(x = c(1.5, 3, 0.5), y = c(-2, 4.25, 6))

test_that("a plain file is read without a word", {
  expect_equal(expect_silent(read_aloud(plain)), points)
})

test_that("each separator is found, with decimal points or commas", {
  for (separator in c(";", "\t", "|", "  ", " ; ")) {
    lines <- gsub(",", separator, plain)
    expect_equal(read(lines), points)
    expect_equal(read(chartr(".", ",", lines)), points)
  }
  expect_equal(read("sep=;", chartr(",.", ";,", plain)), points)
  expect_equal(read("x,y", "\"1,5\",-2", "3,\"4,25\"", "\"0,5\",6"), points)
})

test_that("every Unicode encoding and line end gives the same names and numbers", {
  lines <- c("Gr\u00f6\u00dfe,y", plain[-1])
  expected <- stats::setNames(points, c("Gr\u00f6\u00dfe", "y"))
  for (encoding in c("UTF-8", "UTF-16LE", "UTF-16BE", "UTF-32LE", "UTF-32BE")) {
    mark <- encoded("\ufeff", encoding, end = "")
    expect_equal(read_raw(c(mark, encoded(lines, encoding, "\r\n"))), expected)
  }
  expect_equal(read_raw(encoded(lines, "UTF-16LE")), expected)
  expect_equal(read_raw(encoded(lines, "UTF-16BE")), expected)
  expect_equal(read_raw(encoded(lines, end = "\r")), expected)
  expect_equal(read_raw(utils::head(encoded(lines), -1)), expected)
})

test_that("a legacy code page is read, and the guess is stated", {
  expect_message(result <- read_raw(encoded(c("\u00b0C,y", plain[-1]), "CP1252")), "Windows-1252")
  expect_equal(result, stats::setNames(points, c("\u00b0C", "y")))
})

test_that("titles, units and footnotes are skipped, each with its line", {
  lines <- c("Survey 2024,", "Rate:,100", "", "x,y", "m,kg", plain[-1], "Source: a logger")
  expect_equal(read(lines), points)
  expect_match(notes(lines), "Line 1 .*title.*Line 2 .*title.*Line 5 .*units.*Line 9 .*footnote")
})

test_that("empty rows and columns change nothing", {
  expect_equal(read(",,,", ",x,y,", "", ",1.5,-2,", ",,,", ",3,4.25,", ",0.5,6,", ",,,"), points)
})

test_that("a file without a header keeps its first row", {
  expected <- stats::setNames(points, c("V1", "V2"))
  expect_equal(read(plain[-1]), expected)
  expect_equal(read("Survey", plain[-1]), expected)
  expect_equal(read("7.5,NA", plain[-1])$V1, c(7.5, 1.5, 3, 0.5))
})

test_that("numbers for names are not taken for a point", {
  expect_refused(read("town,2019,2020", "a,15,20", "b,30,41"), "Line 1 may be a header")
  expect_refused(read("0,1", plain[-1]), "Line 1 may be a header")
})

test_that("text, identifiers and row names are left out, and named", {
  lines <- c("ID,x,note,y", "17,1.5,\"a, \"\"b\"\"\",-2", "4,3,\"c\nd\",4.25", "9,0.5,5\" pipe,6")
  expect_equal(read(lines), points)
  expect_match(notes(lines), "`ID` is left out.*`note` is left out")
  expect_equal(read(paste0(c("siteId", "7.0", "3.0", "8.0"), ",", plain)), points)
  expect_equal(read(paste0(c("Date", 45296, 45305, 45314), ",", plain)), points)
  expect_equal(read(capture.output(write.csv(points))), points)
  expect_equal(read(capture.output(write.table(points, sep = ";"))), points)
})

test_that("a count of the rows is a coordinate only where it is needed", {
  expect_equal(read(paste0(c("week", 1:3), ",", plain)), points)
  expect_equal(read("week,y", "1,2.5", "2,3.5"), data.frame(week = c(1, 2), y = c(2.5, 3.5)))
})

test_that("rows with missing values stay in place", {
  lines <- c("x,y", "NA,NA", "1.5,", "#N/A,2", "3,4", "5,-")
  expect_equal(read(lines), data.frame(x = c(NA, 1.5, NA, 3, 5), y = c(NA, NA, 2, 4, NA)))
  expect_match(notes(lines), "4 row.* line 2")
})

test_that("formatted numbers have their values", {
  expect_equal(read("x,y", "\"1,234.5\",1E-3", "\u22122,+.5")$x, c(1234.5, -2))
  expect_equal(read("x;y", "1.234,5;1,5e2", "2\u00a0000;7")$x, c(1234.5, 2000))
  expect_equal(read("x,y", "$1.50,12%", "$3,7.5%"), data.frame(x = c(1.5, 3), y = c(12, 7.5)))
})

test_that("a mark that may group thousands is settled by other columns, stated or refused", {
  expect_equal(read("x;y", "1.234;0,5", "987;1,5")$x, c(1234, 987))
  expect_equal(read("x;y", "1.234;0.5", "987;1.5")$x, c(1.234, 987))
  expect_match(notes("x;y", "1,234;5", "987;7"), "read as a decimal mark")
  expect_refused(read("x;y", "1.234;5", "987;7"), "Line 2 holds \"1.234\".*thousands")
  expect_refused(read("x;y", "1.5;5", "2,5;7"), "Line 2 holds \"1.5\".*line 3 holds \"2,5\"")
})

test_that("dates are read only with the year first", {
  days <- read("day,y", "2024-02-01,1.5", "2024-03-05,2")$day
  expect_equal(days, as.Date(c("2024-02-01", "2024-03-05")))
  times <- read("at,y", "1970-01-01T01:00,1.5", "1970-01-02,2", "1970-01-01 00:00:07,3")$at
  expect_equal(as.numeric(times), c(3600, 86400, 7))
  expect_refused(read("day,y", "01/02/2024,1.5", "03/02/2024,2"), "Line 2 .*2024-12-31")
})

test_that("a faulty row is named, wherever it stands", {
  expect_refused(read("x,y", "1.o,2", plain[-1]), "Line 2 holds \"1.o\" in column `x`")
  expect_refused(read("1.o,2", plain[-1]), "Line 1 holds \"1.o\"")
  expect_refused(read(plain, "", "7,<0.1"), "Line 6 holds \"<0.1\"")
  expect_refused(read(plain, plain), "Line 5 holds \"x\"")
  expect_refused(read(plain, "1,5,2"), "Line 5 has 3 field")
  expect_refused(read(plain, "7"), "Line 5 has 1 field")
  expect_refused(read("x,y", "1,5,2,5", "3,5,4,5"), "Line 2 has 4 field")
  expect_refused(read("n,x,y", "a,1,2.5", "b,3,4", "Total,4,6.5"), "Line 4 .*totals")
})

test_that("a fault far down a long file is named, not skipped", {
  lines <- c("x,y", paste0(1:3000 / 8, ",", 3000:1 / 4))
  expect_equal(read(lines), data.frame(x = 1:3000 / 8, y = 3000:1 / 4))
  expect_refused(read(replace(lines, 1777, "1,2,3,4")), "Line 1777 has 4 field")
  expect_refused(read(replace(lines, 1777, "1")), "Line 1777 has 1 field")
})

test_that("stray quotes do not swallow rows", {
  expect_refused(read("x,y,n", "1,2,a", "3,4,\"", "5,6,b", "7,8,\"", "9,1,c"), "quote.*line 3")
  expect_equal(read("x,y,n", "1.5,-2,\"a", "3,4.25,b", "0.5,6,c"), points)
  expect_equal(read("x,y,n", "1.5,-2,\"a, b\"", "3,4.25,\"c\" d", "0.5,6,\"e"), points)
  expect_named(read("width in \",\"a \"\"b\"\"\"", plain[-1]), c("width in \"", "a \"b\""))
})

test_that("what is not a table of points is refused with the cause", {
  expect_refused(read_csv_points(tempfile()), "no file")
  expect_refused(read_csv_points(tempdir()), "folder")
  expect_refused(read_raw(raw()), "no numbers")
  expect_refused(read("x,y"), "no numbers")
  expect_refused(read_raw(c(0x50, 0x4b, 3, 4, 0x14, 0)), "workbook")
  expect_refused(read_raw(c(0x1f, 0x8b, 8, 0, 0x41, 0x42)), "not a text file")
  expect_refused(read("x", "1.5", "2.5"), "two columns")
  expect_refused(read("x", "1,5", "2,5"), "one column with decimal commas")
  expect_refused(read("x,y", "1,2 kg", "3,4 kg"), "\"4 kg\"")
})

test_that("a NUL byte in text is named, with its line", {
  bytes <- c(encoded(plain[1:2]), as.raw(c(0, 0)), encoded(plain[3:4]))
  expect_refused(read_raw(bytes), "Line 3 holds a NUL byte.*2 in all")
})
