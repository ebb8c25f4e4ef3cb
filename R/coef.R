#' @export
coef.lineclust <- function(object, ...) {
  slope <- vapply(object$basis, function(b) b[2] / b[1], numeric(1))
  cbind(intercept = object$centre[, 2] - slope * object$centre[, 1], slope = slope)
}
