#' Confidence intervals for the fitted lines
#'
#' Intervals for each line's intercept, slope and angle, or for the coefficients of each
#' hyperplane, that allow for not knowing which line a point belongs to. The standard errors are in
#' [summary()][summary.lineclust] and [tidy()][tidy.lineclust].
#'
#' The covariance comes from the information of the whole mixture (Louis, 1982): what known labels
#' would give, less what is lost where lines cross or outliers lie near them. A slope is a ratio
#' whose denominator vanishes as the line turns vertical, so its interval is Fieller's, with a
#' t quantile for the line's expected number of points. If the line could be vertical, the
#' intervals for its slope and intercept are unbounded; that for its angle is not.
#'
#' The angle is `atan(slope)` in degrees, in the units of the data. Its interval may run past 90 or
#' -90, which are the same direction.
#'
#' The intervals take the number of lines as known, and the rows as independent. They also take as
#' known how the noise divides between the columns, which the data say little about. That matters
#' only for a line whose noise is a sizeable share of its length. A line with too few points of
#' its own to be determined gets `NA`.
#'
#' Other flats, such as lines in three columns, have no single equation and are refused. To get
#' intervals, fit two columns at a time, or resample the rows.
#'
#' @inheritParams coef.lineclust
#' @param parm A character vector of terms (the columns of `coef(object)`, or `"angle"` in the
#'   plane) or of row names such as `"2:slope"`; or a vector of row numbers in the default result.
#'   `NULL` means every coefficient.
#' @param level One number between 0 and 1: the confidence level.
#' @return A matrix of lower and upper limits, with one row for each line and term, named as in
#'   `"2:slope"`.
#' @references Louis, T. A. (1982). Finding the observed information matrix when using the EM
#'   algorithm. *Journal of the Royal Statistical Society B*, 44, 226-233.
#' @examples
#' fit <- lineclust(Gas ~ Temp, data = MASS::whiteside)
#' confint(fit)
#' confint(fit, "angle", level = 0.9)
#' @export
confint.lineclust <- function(object, parm = NULL, level = 0.95, ...) {
  check_dots_empty(...)
  fit <- check_fit(object)
  level <- check_number(level, "level", 0, 1, open = TRUE)
  check_hyperplanes(fit, "confint()", "Fit fewer columns at a time, or resample the rows.")
  table <- estimate_table(fit, level)
  limits <- cbind(table$conf.low, table$conf.high)
  percent <- format(50 * c(1 - level, 1 + level), trim = TRUE, scientific = FALSE, digits = 3)
  dimnames(limits) <- list(paste(table$cluster, table$term, sep = ":"), paste(percent, "%"))
  limits[chosen_estimates(fit, table, check_present(parm, "parm")), , drop = FALSE]
}

chosen_estimates <- function(fit, table, parm) {
  coefficients <- which(table$term %in% equation_terms(fit))
  if (is.null(parm)) {
    return(coefficients)
  }
  if (is_whole(parm) && all(parm >= 1 & parm <= length(coefficients))) {
    return(coefficients[parm])
  }
  names <- paste(table$cluster, table$term, sep = ":")
  if (!is.character(parm) || !all(parm %in% c(estimated_terms(fit), names))) {
    abort(
      "`parm` must hold terms (", backticks(estimated_terms(fit)), "), names such as ",
      "`1:intercept`, or row numbers up to ", length(coefficients), "; it is ", describe(parm), "."
    )
  }
  unlist(lapply(parm, function(wanted) which(table$term == wanted | names == wanted)))
}

estimated_terms <- function(fit) c(equation_terms(fit), if (ncol(fit$points) == 2) "angle")

# One row for each hyperplane and term.
estimate_table <- function(fit, level) {
  terms <- estimated_terms(fit)
  uncertainty <- if (fit$k > 0) position_uncertainty(fit)
  rows <- lapply(seq_len(fit$k), function(j) {
    covariance <- uncertainty[[j]]$covariance
    quantile <- stats::qt((1 - level) / 2, uncertainty[[j]]$df, lower.tail = FALSE)
    rbind(
      equation_estimates(fit, j, covariance, quantile),
      if (length(terms) > ncol(fit$points)) angle_estimate(fit, j, covariance, quantile)
    )
  })
  values <- do.call(rbind, c(list(matrix(0, 0, 4)), rows))
  dimnames(values) <- list(NULL, c("estimate", "std.error", "conf.low", "conf.high"))
  data.frame(cluster = rep(seq_len(fit$k), each = length(terms)), term = rep(terms, fit$k), values)
}

# The hyperplane is normal . (x - middle) = shift in standard coordinates, and both sides are linear
# in the parameters. Each coefficient is a linear function of them, over the normal's last entry.
equation_estimates <- function(fit, j, covariance, quantile) {
  flat <- working_flat(fit, j)
  scale <- fit$model$scale
  p <- length(scale)
  estimate <- equation_of(fit, j)
  normal <- standard_normal(fit, j)
  if (normal[p] == 0) {
    return(cbind(estimate, NA, -Inf, Inf))
  }
  tilt <- -crossprod(fit$model$metric, flat$basis) %*% diag(1 / flat$spread, p - 1)
  jacobian <- flat$sigma * rbind(c(1, double(p - 1)), cbind(0, tilt))
  numerators <- cbind(rbind(c(1, fit$centre[j, -p] / scale[-p]), cbind(0, -diag(p - 1))), 0)
  ratios <- drop(numerators %*% c(0, normal)) / normal[p]
  denominator <- jacobian[p + 1, ] / normal[p]
  gradients <- numerators %*% jacobian / normal[p] - outer(ratios, denominator)
  errors <- fieller(gradients, denominator, covariance, quantile) * scale[p] / c(1, scale[-p])
  cbind(estimate, errors[, 1], estimate + errors[, 2:3])
}

# Standard errors, and limits less the estimates, for ratios with these gradients (one per row).
# `denominator` is the gradient of the log of their common denominator.
fieller <- function(gradients, denominator, covariance, quantile) {
  variance <- rowSums(gradients %*% covariance * gradients)
  lean <- quantile^2 * drop(gradients %*% covariance %*% denominator)
  room <- 1 - quantile^2 * drop(denominator %*% covariance %*% denominator)
  if (isTRUE(room <= 0)) {
    return(cbind(sqrt(variance), -Inf, Inf))
  }
  half_width <- sqrt(lean^2 + room * quantile^2 * variance)
  cbind(sqrt(variance), (-lean - half_width) / room, (-lean + half_width) / room)
}

# The interval for the tilt is symmetric in working coordinates, and is carried over to the user's.
angle_estimate <- function(fit, j, covariance, quantile) {
  flat <- working_flat(fit, j)
  to_user <- fit$model$scale / max(fit$model$scale) * fit$model$inverse_metric
  axes <- to_user %*% cbind(flat$basis, working_normal(flat))
  axes <- axes / max(abs(axes[, 1]))
  error <- axes[, 2] * sqrt(covariance[2, 2]) * flat$sigma / flat$spread
  across <- abs(axes[1, 1] * error[2] - axes[2, 1] * error[1])
  along <- sum(axes[, 1] * error) * sign(axes[1, 1] * error[2] - axes[2, 1] * error[1])
  squared_length <- sum(axes[, 1]^2)
  reach <- c(-quantile, quantile)
  angle <- atan(equation_of(fit, j)[[2]])
  limits <- angle + atan2(reach * across, squared_length + reach * along)
  c(angle, across / squared_length, limits) * 180 / pi
}
