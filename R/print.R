#' Print a fit
#'
#' Shows each line as an equation in the names of the data, with its number of points and its
#' noise: the standard deviation of the points across the line, in the units of the data.
#'
#' Equations are solved for the last columns, unless the flat is nearly vertical. A flat in many
#' columns needs many equations, of which the first three are shown. Columns that the fit set
#' aside as noise are listed apart.
#'
#' @param x A fit from [lineclust()].
#' @param digits One whole number from 1 to 22: how many significant digits to show.
#' @param ... Arguments of [print.default()] are ignored, and others are refused.
#' @return `x`, invisibly.
#' @seealso [summary.lineclust()], [coef.lineclust()]
#' @examples
#' print(lineclust(Gas ~ Temp, data = MASS::whiteside), digits = 3)
#' @export
print.lineclust <- function(x, digits = 4, ...) {
  if (!are_print_arguments(...)) check_dots_empty(...)
  fit <- check_fit(x, "x")
  digits <- check_count(digits, "digits", upper = 22)
  writeLines(fit_headline(fit))
  if (fit$k > 0) writeLines(c("", flat_listing(fit, digits), idle_notes(fit), time_notes(fit)))
  invisible(x)
}

# Printing a list hands print.default()'s arguments on to the method of each element.
are_print_arguments <- function(...) {
  sum(...names() %in% names(formals(print.default))) == ...length()
}

count_of <- function(count, noun) paste0(format_count(count), " ", noun, if (count != 1) "s")

fit_headline <- function(fit) {
  incomplete <- length(fit$cluster) - fit$n
  paste0(
    if (fit$k == 0) "No" else fit$k, " ", flat_noun(fit$dim, max(fit$k, 1)), " in ",
    count_of(fit$n, "point"),
    if (fit$k > 0 && fit$outliers) paste(", with", count_of(fit$n - sum(fit$size), "outlier")),
    if (incomplete > 0) paste0(" (", count_of(incomplete, "incomplete row"), " not used)")
  )
}

flat_listing <- function(fit, digits) {
  equations <- lapply(seq_len(fit$k), flat_equations, fit = fit, digits = digits)
  first <- cumsum(c(1, lengths(equations)))[seq_len(fit$k)]
  column <- function(title, values) {
    format(c(title, replace(character(sum(lengths(equations))), first, values)), justify = "right")
  }
  paste(
    column(flat_noun(fit$dim, 1), seq_len(fit$k)), column("size", format_count(fit$size)),
    column("noise", format_each(fit$sigma, min(digits, 3))), c("equation", unlist(equations)),
    sep = "  "
  )
}

format_each <- function(values, digits) vapply(values, format, character(1), digits = digits)

flat_equations <- function(fit, j, digits) {
  # A flat is solved for an earlier column when it is this steep, in standard coordinates.
  steepest <- 20
  most_shown <- 3
  names <- variable_names(fit)
  predictors <- fit$model$columns[seq_len(fit$dim[j])]
  form <- solve_flat(fit, j, priority = replace(rep(1, length(names)), predictors, steepest))
  centre <- fit$centre[j, ]
  solved <- seq_along(names)[-form$free]
  rows <- which(!solved %in% fit$model$idle$columns)
  equations <- vapply(utils::head(rows, most_shown), function(row) {
    slopes <- form$slopes[row, ]
    parts <- c(centre[[solved[row]]], -slopes * centre[form$free])
    size <- max(abs(parts), if (solved[row] %in% fit$model$columns) column_scales(fit)[solved[row]])
    intercept <- if (abs(sum(parts)) < negligible_entry * size) 0 else sum(parts)
    paste(names[solved[row]], "=", linear_text(intercept, slopes, names[form$free], digits))
  }, character(1))
  hidden <- length(rows) - most_shown
  c(equations, if (hidden > 0) paste("and", hidden, "more: see coef()"))
}

linear_text <- function(intercept, slopes, names, digits) {
  terms <- paste(ifelse(slopes < 0, "-", "+"), format_each(abs(slopes), digits), names)
  paste(c(format(intercept, digits = digits), terms[slopes != 0]), collapse = " ")
}

time_notes <- function(fit) {
  units <- lapply(time_columns(fit$points), time_unit)
  timed <- lengths(units) > 0
  if (any(timed)) c("", paste0(variable_names(fit)[timed], " is in ", unlist(units), "."))
}
