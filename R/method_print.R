#' Print a fit
#'
#' Shows each line as an equation in the names of the data, with its number of points and its
#' noise, and with groups how many it has. Notes say where the model has heavy tails, growing noise,
#' a bend or a column that it takes as exact, and a response that looks like counts is pointed to
#' `family`. Any [cautions][summary.lineclust] follow in brief. They name the runner-up for k when
#' it is close; `fit$criterion` has the chance of each k.
#'
#' For a regression, or a formula with a response, the noise is the standard deviation of the
#' response about the line, in the response's units. For a vertical line it is that of the variable
#' that the equation gives. Without a response it is the standard deviation across the line, which
#' is what `fit$sigma` holds for every fit but a regression.
#'
#' Equations are solved for the last columns, unless the flat is nearly vertical. A formula's line
#' is solved for its response however steep it is, unless its points leave open that it is vertical.
#' A flat in many columns needs many equations, of which the first three are shown. Regressions on
#' more than three terms are shown as a table. Of many lines, the first 20 are shown. Columns that
#' the fit set aside as noise are listed apart.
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
  digits <- check_digits(digits)
  print_lines(fit, digits)
  print_findings(fit_cautions(fit))
  invisible(x)
}

most_listed <- 20

# NULL is print.default()'s way to ask for the default.
check_digits <- function(digits) {
  check_count(check_present(digits, "digits") %or% 4, "digits", upper = 22)
}

print_lines <- function(fit, digits) {
  writeLines(fit_headline(fit))
  if (fit$k == 0) {
    return(writeLines(c(character(), noise_note(fit), counts_note(fit))))
  }
  shown <- seq_len(min(fit$k, most_listed))
  tabled <- is_regression(fit) && ncol(fit$points) > 4
  writeLines(c("", flat_listing(fit, shown, digits, equations = !tabled)))
  if (tabled) print_coefficients(fit, shown, digits)
  if (fit$k > most_listed) {
    writeLines(paste("and", format_count(fit$k - most_listed), "more: see coef()"))
  }
  notes <- c(
    constraint_notes(fit, digits), shared_note(fit), direction_note(fit, digits),
    random_note(fit, digits), membership_note(fit), idle_notes(fit), time_notes(fit),
    shape_notes(fit), exact_notes(fit), noise_note(fit), ratio_note(fit, digits), counts_note(fit),
    family_note(fit)
  )
  if (length(notes) > 0) writeLines(c("", notes))
}

# Printing a list hands print.default()'s arguments on to the method of each element.
are_print_arguments <- function(...) {
  sum(...names() %in% names(formals(print.default))) == ...length()
}

count_of <- function(count, noun) paste0(format_count(count), " ", noun, if (count != 1) "s")

fit_headline <- function(fit) {
  noun <- if (is_regression(fit)) "regression" else flat_noun(fit$dim, 1)
  if (has_levels(fit)) noun <- "level"
  if (is_glm(fit)) noun <- paste(family_titles[[fit$settings$family$name]], noun)
  title <- if (fit$k == 0) paste("No", noun) else count_of(fit$k, noun)
  incomplete <- sum(is.na(fit$cluster))
  weightless <- length(fit$cluster) - incomplete - fit$n
  unused <- c(
    if (incomplete > 0) count_of(incomplete, "incomplete row"),
    if (weightless > 0) paste(count_of(weightless, "row"), "of weight 0")
  )
  paste0(
    if (is_broken(fit)) broken_title(fit) else title, " in ", count_of(fit$n, "point"),
    weight_and_groups(fit),
    if (fit$k > 0 && fit$outliers) outlier_count(fit),
    if (length(unused) > 0) paste0(" (", paste(unused, collapse = " and "), " not used)")
  )
}

outlier_count <- function(fit) {
  groups <- if (!is.null(fit$given$group)) group_counts(fit)[1] else 0
  paste0(
    ", with ", count_of(fit$n - sum(fit$size), "outlier"),
    if (groups > 0) paste(" in", count_of(groups, "group"))
  )
}

weight_and_groups <- function(fit) {
  paste0(
    if (!is.null(fit$given$weights)) paste(" of total weight", format_count(total_weight(fit))),
    if (!is.null(fit$given$group)) paste(" and", count_of(length(unit_rows(fit)), "group"))
  )
}

flat_listing <- function(fit, shown, digits, equations) {
  text <- lapply(shown, function(j) {
    if (!equations) {
      return("")
    }
    if (is_regression(fit)) regression_equation(fit, j, digits) else flat_equations(fit, j, digits)
  })
  first <- cumsum(c(1, lengths(text)))[shown]
  column <- function(title, values) {
    format(c(title, replace(character(sum(lengths(text))), first, values)), justify = "right")
  }
  names <- column(fit_noun(fit, 1), line_names(fit)[shown])
  if (!is.null(fit$given$group)) {
    names <- paste(names, column("groups", format_count(group_counts(fit)[1 + shown])), sep = "  ")
  }
  listing <- paste(names, column("size", format_count(fit$size[shown])), sep = "  ")
  # Where lines overlap, a line's share of the mixture can be far from that of the labels.
  if (is_glm(fit)) {
    shares <- vapply(fit$view$lines[shown], `[[`, 1, "share")
    listing <- paste(listing, column("share", sprintf("%.3f", shares)), sep = "  ")
  }
  if (has_dispersion(fit$settings)) {
    noises <- format_each(vapply(shown, printed_noise, 1, fit = fit), min(digits, 3))
    listing <- paste(listing, column("noise", noises), sep = "  ")
  }
  if (equations) paste(listing, c("equation", unlist(text)), sep = "  ") else listing
}

regression_equation <- function(fit, j, digits) {
  names <- variable_names(fit)
  p <- length(names)
  equation <- equation_of(fit, j)
  size <- max(abs(equation[-1] * fit$centre[j, -p]), utils::tail(fit$view$scale, 1))
  intercept <- if (abs(equation[1]) < negligible_entry * size) 0 else equation[1]
  paste(equation_side(fit), "=", linear_text(intercept, equation[-1], names[-p], digits))
}

print_coefficients <- function(fit, shown, digits) {
  table <- t(coef.lineclust(fit)[shown, , drop = FALSE])
  table[] <- format_each(table, digits)
  cat("\nCoefficients for ", equation_side(fit), ":\n", sep = "")
  print(utils::head(table, most_listed), quote = FALSE, right = TRUE)
  hidden <- nrow(table) - most_listed
  if (hidden > 0) writeLines(paste0("and ", count_of(hidden, "more term"), ": see coef()"))
}

format_each <- function(values, digits) vapply(values, format, character(1), digits = digits)

linear_text <- function(intercept, slopes, names, digits) {
  terms <- paste(ifelse(slopes < 0, "-", "+"), format_each(abs(slopes), digits), names)
  paste(c(format(intercept, digits = digits), terms[slopes != 0]), collapse = " ")
}

time_notes <- function(fit) {
  units <- lapply(time_columns(fit$points), time_unit)
  timed <- lengths(units) > 0
  if (any(timed)) paste0(variable_names(fit)[timed], " is in ", unlist(units), ".")
}
