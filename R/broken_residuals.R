# The fitted values of a broken line, its residuals and its likelihood.

#' @rdname broken-methods
#' @export
fitted.lineclust_broken <- function(object, type = NULL, ...) {
  check_dots_empty(...)
  fit <- check_fit(object)
  check_choice(check_present(type, "type") %or% "response", "type", "response")
  replace(broken_mean(fit, own_rows(fit)), is.na(fit$cluster), NA)
}

#' @rdname broken-methods
#' @export
residuals.lineclust_broken <- function(object, type = NULL, ...) {
  check_dots_empty(...)
  fit <- check_fit(object)
  type <- check_present(type, "type") %or% "response"
  broken_residuals(fit, check_choice(type, "type", residual_types))
}

broken_residuals <- function(fit, type = "response") {
  rows <- own_rows(fit)
  residuals_about(fit, rows, replace(broken_mean(fit, rows), is.na(fit$cluster), NA), type)
}

#' @rdname broken-methods
#' @export
rstandard.lineclust_broken <- function(model, ...) {
  check_dots_empty(...)
  fit <- check_fit(model, "model")
  rows <- own_rows(fit)
  family <- fit_family(fit)
  predictor <- replace(broken_predictor(fit, rows), is.na(fit$cluster), 0)
  sd <- if (has_dispersion(fit$settings)) {
    noise_sd(fit, along_values(fit, rows))
  } else {
    sqrt(family$variance(inverse_link(fit, predictor)) / (rows$trials %or% 1))
  }
  leverage <- (predictor_error(fit, rows) * family$mu.eta(predictor) / sd)^2
  leverage[which(fit$cluster == 0)] <- 0
  left <- replace(1 - leverage, which(leverage > 1 - negligible_entry), NaN)
  broken_residuals(fit) / (sd * sqrt(left))
}

#' @rdname broken-methods
#' @export
deviance.lineclust_broken <- function(object, ...) {
  check_dots_empty(...)
  sum_on_lines(check_fit(object), "deviance")
}

# The weighted sum of the squares of one type of residuals, without the outliers.
sum_on_lines <- function(fit, type) {
  sum(((fit$given$weights %or% 1) * broken_residuals(fit, type)^2)[which(fit$cluster > 0)])
}

#' @rdname broken-methods
#' @export
df.residual.lineclust_broken <- function(object, ...) {
  check_dots_empty(...)
  model <- check_fit(object)$model
  model$count - model$parameters
}

#' @rdname broken-methods
#' @export
logLik.lineclust_broken <- function(object, ...) {
  check_dots_empty(...)
  fit <- check_fit(object)
  model <- fit$model
  structure(
    model$log_likelihood,
    df = model$parameters + model$noise_parameters, nobs = total_weight(fit), class = "logLik"
  )
}
