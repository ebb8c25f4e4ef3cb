#' Coefficients of the fitted lines
#'
#' One row per line or flat, in the units of the data.
#'
#' There are three ways to write a flat. The first two need regressions, or hyperplanes: lines in
#' two columns, planes in three, and so on.
#'
#' * `"equation"` solves for the last column, which is a formula's response. With one predictor the
#'   columns are `intercept` and `slope`. With more they are `intercept` and the names of the terms,
#'   in the order of [lm()]; such a regression with `- 1` has no `intercept`. An aliased term is
#'   `NA`. A flat that is exactly vertical has no such equation: its intercept is `NA`, and its
#'   slopes are `Inf`, or `NA` for a predictor that it does not involve.
#' * `"normal"` gives a unit normal and an `offset`, so that `sum(normal * x) = offset` on the
#'   flat. The normal's largest entry is positive. It suits vertical lines and walls.
#' * `"basis"` gives the `centre` of the flat's points and its orthonormal axes `basis1`, `basis2`
#'   and so on, with `NA` beyond the flat's own dimension.
#'
#' For a fit with `membership`, that type gives the log odds of each line against the first, whose
#' row is 0: an `intercept`, and a column for each covariate.
#'
#' A fit with `along` has its equations, and its [`"breaks"`][broken-methods].
#'
#' Dates count in days, and times in seconds, since the start of 1970.
#'
#' @param object A fit from [lineclust()].
#' @param type One string: `"equation"`, `"normal"`, `"basis"` or `"membership"`. `NULL` means the
#'   equation if every flat is a hyperplane, and the basis otherwise.
#' @param ... Must be empty.
#' @param complete `TRUE` or `FALSE`: whether to keep a column that is `NA` for every line, as that
#'   of an aliased term is.
#' @return A numeric matrix with k rows, which are named after any known classes.
#' @seealso [confint.lineclust()] for their uncertainty.
#' @examples
#' fit <- lineclust(Gas ~ Temp, data = MASS::whiteside)
#' coef(fit)
#' coef(fit, "normal")
#'
#' coef(lineclust(~ FL + CW + BD, data = MASS::crabs, k = 2))
#' @export
coef.lineclust <- function(object, type = NULL, ..., complete = TRUE) {
  check_dots_empty(...)
  fit <- check_fit(object)
  check_present(type, "type")
  if (is.null(type)) type <- if (has_hyperplanes(fit)) "equation" else "basis"
  type <- check_choice(type, "type", c("equation", "normal", "basis", "membership"))
  if (type %in% c("equation", "normal")) {
    check_hyperplanes(fit, paste0("`type = \"", type, "\"`"), "Use `type = \"basis\"`.")
  }
  names <- variable_names(fit)
  complete <- check_flag(complete, "complete")
  table <- switch(type,
    equation = row_per_flat(fit, coefficients_of, equation_terms(fit)),
    membership = membership_coefficients(fit),
    normal = row_per_flat(fit, normal_of, c("offset", paste0("normal.", names))),
    basis = row_per_flat(fit, basis_of, paste0(
      rep(c("centre", paste0("basis", seq_len(max(fit$dim)))), each = length(names)), ".", names
    ))
  )
  table[, complete | fit$k == 0 | colSums(!is.na(table)) > 0, drop = FALSE]
}

check_hyperplanes <- function(fit, what, cure) {
  if (!has_hyperplanes(fit)) {
    abort(
      what, " needs flats that one equation describes, such as lines in two columns or planes in ",
      "three; this fit has ", flat_noun(fit$dim, 2), " in ", ncol(fit$points), " columns. ", cure
    )
  }
}

row_per_flat <- function(fit, row_of, columns) {
  rows <- vapply(seq_len(fit$k), function(j) row_of(fit, j), double(length(columns)))
  matrix(rows, fit$k, length(columns), byrow = TRUE, dimnames = list(line_names(fit), columns))
}

# Which of the intercept and the slopes are reported.
reported_terms <- function(fit) {
  p <- if (has_levels(fit)) 1L else ncol(fit$points) - isTRUE(fit$settings[["flat"]])
  if (is_regression(fit) && p > 2 && identical(attr(fit$terms, "intercept"), 0L)) 2:p else 1:p
}

equation_terms <- function(fit) {
  names <- variable_names(fit)
  terms <- c("intercept", if (length(names) == 2) "slope" else names[-length(names)])
  make.unique(terms)[reported_terms(fit)]
}

coefficients_of <- function(fit, j) {
  replace(equation_of(fit, j), 1 + aliased_terms(fit, j), NA)[reported_terms(fit)]
}

normal_of <- function(fit, j) {
  normal <- double(ncol(fit$points))
  normal[fit$model$columns] <- standard_normal(fit, j) / fit$view$scale
  normal <- normal / normal[which.max(abs(normal))]
  normal <- normal / sqrt(sum(normal^2))
  c(sum(normal * anchor_of(fit, j)), normal)
}

basis_of <- function(fit, j) {
  c(fit$centre[j, ], fit$basis[[j]], rep(NA, ncol(fit$points) * (max(fit$dim) - fit$dim[j])))
}
