# The common point of a formula's lines: from its variables to its terms.

# The point as a table of one row, if it gives the formula's variables; otherwise NULL.
point_in_variables <- function(through, model) {
  variables <- names(model$variables)
  variables <- intersect(c(predictor_names(model$terms), variables), variables)
  if (is.data.frame(through)) through <- as.list(through)[intersect(variables, names(through))]
  if (!is.vector(through) || length(through) != length(variables)) {
    return(NULL)
  }
  if (is.null(names(through)) && model$curved) names(through) <- variables
  named <- setequal(names(through) %or% "", variables)
  if (named && all(lengths(through) == 1)) list2DF(as.list(through)[variables])
}

# `through` in the columns of the points.
formula_through <- function(through, model, fields) {
  if (is.null(through) || isFALSE(through)) {
    return(if (attr(model$terms, "intercept") == 0) double(ncol(model$points)))
  }
  if (attr(model$terms, "intercept") == 0) {
    abort("A formula with no intercept already fixes a point. Leave out `through`, or the `- 1`.")
  }
  if (isTRUE(through)) check_free_point(model)
  if (is.null(fields$scope$through)) through else point_in_terms(model, fields)
}

check_free_point <- function(model) {
  if (model$regression && (model$curved || !is.null(regression_part(model$frame)))) {
    abort(
      "`through = TRUE` needs predictors that can each take any value, and not curves, factors, ",
      "interactions or offsets. Give the point."
    )
  }
}

point_in_terms <- function(model, fields) {
  fit <- c(fields, list(points = model$points, noise = if (model$regression) "response" else "all"))
  point <- as.vector(formula_rows(fit, fields$scope$through, "through")$points)
  bad <- which(!is.finite(point))[1]
  if (!is.na(bad)) {
    abort(
      "At `through`, ", backticks(column_names(model$points)[bad]), " is ", point[bad],
      ". Give a point at which every term is finite."
    )
  }
  point
}
