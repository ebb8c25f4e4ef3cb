# A broken line as data frames, and as a grid for emmeans.

# The names of these methods and of their arguments are those of other packages.
# nolint start: object_name, object_length.

#' @rdname broken-methods
#' @exportS3Method generics::tidy
tidy.lineclust_broken <- function(x, conf.int = FALSE, conf.level = 0.95, ..., by = "line") {
  fit <- check_fit(x, "x")
  intervals <- check_flag(conf.int, "conf.int")
  level <- check_number(conf.level, "conf.level", 0, 1, open = TRUE)
  # This is how mice::pool() asks.
  if (missing(by) && all(c("effects", "parametric") %in% ...names())) {
    if (length(fit$settings$k) > 1) abort("To pool fits with `along`, give them all one `k`.")
    return(replace(term_table(fit, level, intervals), "term", list(stacked_names(fit)))[-1])
  }
  lines <- seq_len(fit$k)
  ends <- in_along_class(fit, line_ends(fit))
  switch(check_choice(by, "by", c("line", "term", "breaks")),
    line = data.frame(
      cluster = cluster_factor(fit, lines), size = fit$size, proportion = fit$size / fit$n,
      dim = fit$dim, sigma = fit$sigma, from = ends[lines], to = ends[lines + 1],
      wide_estimates(fit, level, intervals),
      row.names = NULL, check.names = FALSE
    ),
    term = term_table(fit, level, intervals),
    breaks = break_table(fit, level)
  )
}

#' @rdname broken-methods
#' @exportS3Method generics::augment
augment.lineclust_broken <- function(x, data = NULL, newdata = NULL, ...) {
  fit <- check_fit(x, "x")
  name <- if (is.null(check_present(newdata, "newdata"))) "data" else "newdata"
  if (!is.null(check_present(data, "data")) && name == "newdata") {
    abort("Give either `data` or `newdata`, not both.")
  }
  data <- newdata %or% data
  rows <- broken_rows(fit, data, name, wanted = TRUE)
  data <- if (is.null(data)) fit$scope$table else as_table(data, name)
  if (!inherits(data, "tbl_df")) data <- as.data.frame(data)
  labels <- labels_of_rows(fit, rows)
  fitted <- broken_mean(fit, rows)
  residuals <- response_values(rows) - fitted
  with_added_columns(data, list(
    .cluster = cluster_factor(fit, labels), .distance = abs(residuals), .fitted = fitted,
    .resid = residuals
  ))
}

#' @rdname broken-methods
#' @exportS3Method generics::glance
glance.lineclust_broken <- function(x, ...) {
  fit <- check_fit(x, "x")
  likelihood <- stats::logLik(fit)
  data.frame(
    k = fit$k, outliers = fit$n - sum(fit$size), expected.wrong = NA_real_,
    logLik = as.double(likelihood), df = attr(likelihood, "df"), AIC = stats::AIC(likelihood),
    BIC = stats::BIC(likelihood), nobs = fit$n,
    probability = fit$criterion$probability[fit$criterion$k == fit$k], entropy = NA_real_,
    cautions = paste(names(broken_cautions(fit)), collapse = "; ")
  )
}

#' @rdname lineclust-emmeans
#' @exportS3Method emmeans::emm_basis
emm_basis.lineclust_broken <- function(object, trms, xlev, grid, vcov. = NULL, ...) {
  fit <- check_fit(object)
  parts <- stacked_estimates(fit, vcov.)
  if (!all(parts$known)) abort("The fit has aliased terms. Drop them before you use emmeans.")
  frame <- stats::model.frame(trms, grid, na.action = stats::na.pass, xlev = xlev)
  design <- stats::model.matrix(trms, frame, fit$scope$contrasts)
  factor <- if ("line" %in% names(grid)) ".line" else "line"
  misc <- list(
    ylevs = stats::setNames(list(line_names(fit)), factor), postGridHook = without_line_noises
  )
  list(
    X = diag(fit$k) %x% design, bhat = unname(parts$coef), V = parts$vcov, nbasis = matrix(NA),
    dffun = function(k, dfargs) dfargs$df, dfargs = list(df = fit$model$df),
    misc = emmeans::.std.link.labels(fit_family(fit), misc)
  )
}

# nolint end
