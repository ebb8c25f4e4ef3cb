#' Coefficients of the fitted lines
#'
#' One row per line or flat, in the units of the data.
#'
#' There are three ways to write a flat. The first two need hyperplanes: lines in two columns,
#' planes in three, and so on.
#'
#' * `"equation"` solves for the last column, which is a formula's response. In the plane the
#'   columns are `intercept` and `slope`; otherwise they are `intercept` and the names of the
#'   predictors. A flat that is exactly vertical has no such equation: its intercept is `NA`, and
#'   its slopes are `Inf`, or `NA` for a predictor that it does not involve.
#' * `"normal"` gives a unit normal and an `offset`, so that `sum(normal * x) = offset` on the
#'   flat. The normal's largest entry is positive. It suits vertical lines and walls.
#' * `"basis"` gives the `centre` of the flat's points and its orthonormal axes `basis1`, `basis2`
#'   and so on, with `NA` beyond the flat's own dimension.
#'
#' Dates count in days, and times in seconds, since the start of 1970.
#'
#' @param object A fit from [lineclust()].
#' @param type One string: `"equation"`, `"normal"` or `"basis"`. `NULL` means the equation if
#'   every flat is a hyperplane, and the basis otherwise.
#' @param ... Must be empty.
#' @return A numeric matrix with k rows.
#' @seealso [confint.lineclust()] for their uncertainty.
#' @examples
#' fit <- lineclust(Gas ~ Temp, data = MASS::whiteside)
#' coef(fit)
#' coef(fit, "normal")
#'
#' coef(lineclust(~ FL + CW + BD, data = MASS::crabs, k = 2))
#' @export
coef.lineclust <- function(object, type = NULL, ...) {
  check_dots_empty(...)
  fit <- check_fit(object)
  check_present(type, "type")
  if (is.null(type)) type <- if (has_hyperplanes(fit)) "equation" else "basis"
  type <- check_choice(type, "type", c("equation", "normal", "basis"))
  if (type != "basis") {
    check_hyperplanes(fit, paste0("`type = \"", type, "\"`"), "Use `type = \"basis\"`.")
  }
  names <- variable_names(fit)
  switch(type,
    equation = row_per_flat(fit, equation_of, equation_terms(fit)),
    normal = row_per_flat(fit, normal_of, c("offset", paste0("normal.", names))),
    basis = row_per_flat(fit, basis_of, paste0(
      rep(c("centre", paste0("basis", seq_len(max(fit$dim)))), each = length(names)), ".", names
    ))
  )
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
  matrix(rows, fit$k, length(columns), byrow = TRUE, dimnames = list(seq_len(fit$k), columns))
}

equation_terms <- function(fit) {
  names <- variable_names(fit)
  make.unique(c("intercept", if (length(names) == 2) "slope" else names[-length(names)]))
}

equation_of <- function(fit, j) {
  normal <- standard_normal(fit, j)
  p <- length(normal)
  if (normal[p] == 0) {
    return(c(NA, ifelse(normal[-p] == 0, NA, Inf)))
  }
  slopes <- -normal[-p] / normal[p] * fit$model$scale[p] / fit$model$scale[-p]
  c(fit$centre[j, p] - sum(slopes * fit$centre[j, -p]), slopes)
}

normal_of <- function(fit, j) {
  normal <- standard_normal(fit, j) / fit$model$scale
  normal <- normal / normal[which.max(abs(normal))]
  normal <- normal / sqrt(sum(normal^2))
  c(sum(normal * fit$centre[j, ]), normal)
}

basis_of <- function(fit, j) {
  c(fit$centre[j, ], fit$basis[[j]], rep(NA, ncol(fit$points) * (max(fit$dim) - fit$dim[j])))
}
