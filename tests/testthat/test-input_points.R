test_that("integers, dates, times and durations become their numbers", {
  table <- data.frame(
    count = 1:2, day = as.Date("1970-01-11") + 0:1,
    time = as.POSIXct("1970-01-01 00:01:00", tz = "UTC") + 0:1,
    wait = as.difftime(3:4, units = "mins")
  )
  expect_identical(as.vector(as_points(table)), c(1, 2, 10, 11, 60, 61, 3, 4))
})

test_that("names with spaces and accents are kept", {
  table <- stats::setNames(data.frame(1:3, 4:6), c("gr\u00f6\u00dfe cm", "a b"))
  expect_identical(colnames(as_points(table)), names(table))
})

test_that("a tibble gives the same points as a data frame", {
  skip_if_not_installed("tibble")
  expect_identical(as_points(tibble::tibble(a = 1:2, b = c(3, 4))), cbind(a = c(1, 2), b = c(3, 4)))
})

test_that("numbers read as text are refused with the column, the cause and the cure", {
  read <- function(...) {
    as_points(utils::read.csv(text = c("id|width", paste0("1|", c(...))), sep = "|"))
  }
  expect_refusal(read("1,5", "2,25"), "`width`.*decimal comma.*read.csv2")
  expect_refusal(read("1,5", "2,25", "n/a"), "`width`.*decimal comma")
  expect_refusal(read("12", "1,234,567"), "`width`.*Row 2.*thousands separator")
  expect_refusal(read("cm", "1", "2"), "`width`.*units row")
  expect_refusal(read("Survey", "width", "1", "2"), "`width`.*title.*skip")
  expect_refusal(read("1", "2", "n/a", "4"), "Row 3.*na.strings")
  expect_refusal(read("2024-01-31", "2024-02-01"), "as.Date")
  expect_refusal(read("5%", "7.5%"), "percentage")
  expect_refusal(read("red", "blue"), "Leave the column out")
  expect_refusal(as_points(utils::read.csv(text = "a;b\n1;2\n3;4")), "`sep`")
})

test_that("columns that are not coordinates are refused by name", {
  with_column <- function(b) as_points(list2DF(list(a = 1:2, b = b)))
  expect_refusal(with_column(factor(1:2)), "`b` is a factor")
  expect_refusal(with_column(c(TRUE, FALSE)), "`b` is of type logical")
  expect_refusal(with_column(list(1, 2)), "`b` is of type list")
  expect_refusal(as_points(data.frame(a = 1:2, b = I(diag(2)))), "`b` holds a table")
})

test_that("an infinite or missing value is refused with its place", {
  expect_refusal(as_points(cbind(1:3, c(1, -Inf, 3))), "Column 2 holds -Inf in row 2")
  expect_refusal(as_points(cbind(a = c(1, 2, NA), b = 1:3)), "`a` holds NA in row 3")
})

test_that("64-bit integers are refused when nothing can read them", {
  skip_if(isNamespaceLoaded("bit64"))
  table <- list2DF(list(id = structure(c(5e-324, 1e-323), class = "integer64"), y = 1:2))
  expect_refusal(as_points(table), "`id` holds 64-bit integers")
})
