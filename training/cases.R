# Reads the real plots that cases.csv lists from a git checkout of their source.
#
# A case is a list of the points `x`, their labels `z` with 0 for an outlier, its `set`, and any
# further `arguments` of lineclust(). A real one also has its `table` and `fold`.

source_name <- "vincentarelbundock/Rdatasets"
source_version <- "1dcc2bf"

# Fold 1 is never fitted to, and gives the published figures. Fold 2 joins in the last round alone,
# so that the temperature is fitted to plots that the searching weights had not seen.
test_fold <- 1
temperature_fold <- 2

# Larger plots are thinned evenly to so many rows.
most_case_rows <- 3000

#' @param table One string, as in "datasets::iris".
#' @param checkout One string: the path of a git repository.
#' @param version One string: a commit of it.
read_table <- function(table, checkout, version = source_version) {
  path <- paste0(version, ":csv/", sub("::", "/", table), ".csv")
  file <- tempfile()
  on.exit(unlink(file))
  if (system2("git", shQuote(c("-C", checkout, "show", path)), stdout = file, stderr = FALSE)) {
    stop("Cannot read ", path, " from ", checkout, ". Clone ", source_name, " there.")
  }
  utils::read.csv(file, colClasses = "character", check.names = FALSE, na.strings = c("NA", ""))
}

as_numbers <- function(text) suppressWarnings(as.double(text))

# A field holds a list as percent-encoded words: "a|b", or for classes "a+b|c" where the levels a
# and b lie on one line.
to_field <- function(parts) {
  encode <- function(words) utils::URLencode(words, reserved = TRUE, repeated = TRUE)
  paste(vapply(parts, function(words) paste(encode(words), collapse = "+"), ""), collapse = "|")
}

from_field <- function(field) {
  lapply(strsplit(strsplit(field, "|", fixed = TRUE)[[1]], "+", fixed = TRUE), utils::URLdecode)
}

#' @param entry A row of cases.csv, as a list.
#' @param data A data frame of text: its table.
case_from <- function(entry, data) {
  x <- vapply(data[unlist(from_field(entry$columns))], as_numbers, double(nrow(data)))
  rownames(x) <- rownames(data)
  z <- rep(1L, nrow(x))
  if (nzchar(entry$by)) {
    classes <- from_field(entry$classes)
    line_of <- rep(seq_along(classes), lengths(classes))
    z <- line_of[match(data[[from_field(entry$by)[[1]]]], unlist(classes))]
  }
  if (entry$logs) x <- log(pmax(x, 0))
  rows <- which(is.finite(rowSums(x)) & !is.na(z))
  rows <- rows[unique(round(seq(1, length(rows), length.out = min(length(rows), most_case_rows))))]
  set <- paste0(if (isTRUE(entry$drawn)) "more ", entry$set)
  case <- c(list(x = x[rows, , drop = FALSE], z = z[rows], set = set), entry[c("table", "fold")])
  # Classes that a viewer would not draw as its lines teach only what to do when k is given.
  if (isTRUE(entry$seen != max(case$z, 0))) {
    case[c("set", "k_given")] <- list("unclear", TRUE)
  }
  case
}

md5_of_text <- function(lines) {
  file <- tempfile()
  on.exit(unlink(file))
  writeLines(lines, file)
  unname(tools::md5sum(file))
}

checksum_of <- function(case) substr(md5_of_text(sprintf("%.8g", c(case$x, case$z))), 1, 8)

read_entries <- function() {
  text <- c(version = "character", by = "character", classes = "character", checksum = "character")
  utils::read.csv(file.path("training", "cases.csv"), colClasses = text)
}

#' @param checkout One string: the path of the source; or NULL, which gives no cases.
#' @param entries A data frame: rows of cases.csv.
read_cases <- function(checkout, entries = read_entries()) {
  if (is.null(checkout)) {
    return(list())
  }
  by_table <- split(entries, factor(entries$table, unique(entries$table)))
  do.call(c, unname(in_parallel(by_table, function(own) {
    data <- read_table(own$table[1], checkout, own$version[1])
    lapply(seq_len(nrow(own)), function(i) {
      case <- case_from(as.list(own[i, ]), data)
      if (checksum_of(case) != own$checksum[i]) {
        stop("The plot of ", own$columns[i], " in ", own$table[i], " fails its checksum.")
      }
      case
    })
  })))
}
