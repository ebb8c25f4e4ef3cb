#' Compare lines with emmeans
#'
#' For the 'emmeans' package the lines of a fit are the levels of a factor called `line`. So
#' `emtrends()` gives their slopes, `emmeans()` their heights at chosen values of the predictors,
#' and `pairs()` of either the differences, with tests and intervals.
#'
#' The standard errors are those of [vcov()][confint.lineclust], and so allow for uncertain labels.
#' The degrees of freedom are each line's own, combined as in Welch's test where a contrast spans
#' several. If a predictor is itself called `line`, the factor is `.line`. An average over the lines
#' weighs them equally; for the mean that their shares give, use
#' [predict(type = "mean")][predict.lineclust].
#'
#' A test of equal slopes is sound if the lines differ in some other way, as in height. To ask
#' whether there are two lines at all, use [anova()][anova.lineclust].
#'
#' @param object A fit of regressions or hyperplanes from [lineclust()].
#' @param data A data frame of the variables, or `NULL` for those that the fit keeps.
#' @param trms,xlev,grid The terms, the levels of factors and the data frame of the reference grid,
#'   as 'emmeans' passes them.
#' @param vcov. A covariance matrix in the order of `vcov()`, a function that gives one for the fit,
#'   or `NULL` for `vcov()`.
#' @param ... Further arguments from 'emmeans'.
#' @return What 'emmeans' needs to make a reference grid. Users do not call these two methods.
#' @seealso [lineclust-tests] for 'car', 'lmtest' and 'multcomp'.
#' @examplesIf requireNamespace("emmeans", quietly = TRUE)
#' fit <- lineclust(Gas ~ Temp, data = MASS::whiteside, k = 2, noise = "response")
#' emmeans::emtrends(fit, pairwise ~ line, var = "Temp")
#' pairs(emmeans::emmeans(fit, ~ line | Temp, at = list(Temp = c(0, 8))))
#' @name lineclust-emmeans
NULL

#' @rdname lineclust-emmeans
#' @exportS3Method emmeans::recover_data
recover_data.lineclust <- function(object, data = NULL, ...) { # nolint: object_name.
  fit <- check_fit(object)
  check_hyperplanes(fit, "emmeans", "Fit fewer columns at a time.")
  terms <- fit$terms
  if (!has_response(fit)) terms <- design_of_columns(fit$points)$terms
  # emmeans reads a transformation of the response from the call's first argument.
  call <- call("lineclust", if (has_response(fit)) stats::formula(terms))
  terms <- without_response(terms)
  constants <- if (has_response(fit)) setdiff(all.vars(terms), fit$variables)
  data <- data %or% kept_variables(fit, setdiff(all.vars(terms), constants))
  emmeans::recover_data(call, terms, NULL, data = data, params = c("pi", constants))
}

#' @rdname lineclust-emmeans
#' @exportS3Method emmeans::emm_basis
emm_basis.lineclust <- function(object, trms, xlev, grid, # nolint: object_name.
                                vcov. = NULL, ...) { # nolint: object_name.
  fit <- check_fit(object)
  parts <- stacked_estimates(fit, vcov.)
  if (!has_response(fit)) fit$terms <- NULL
  design <- reported_design(fit, new_rows(fit, grid, "the grid", response = FALSE)$points)
  factor <- if ("line" %in% names(grid)) ".line" else "line"
  misc <- list(
    ylevs = stats::setNames(list(line_names(fit)), factor), postGridHook = without_line_noises
  )
  list(
    X = diag(fit$k) %x% design, bhat = unname(stacked_coefficients(fit)), V = parts$vcov,
    nbasis = undetermined_directions(fit), dffun = welch_freedom,
    dfargs = list(
      vcov = parts$vcov, df = stacked_freedom(fit)[parts$known],
      line = rep(seq_len(fit$k), each = ncol(design))[parts$known]
    ),
    misc = if (is_glm(fit)) emmeans::.std.link.labels(fit_family(fit), misc) else misc
  )
}

# The variables with these names, in the rows that count.
kept_variables <- function(fit, names) {
  table <- fit$scope$table %or% points_to_table(fit, fit$points)
  if (!all(names %in% names(table))) table <- variables_found_again(fit)
  if (is.null(table)) {
    abort(
      "The fit keeps its terms, and not ", some_of(names), ", and its data are gone or changed. ",
      "Fit it again, or give emmeans the fitted rows as `data`."
    )
  }
  frame_rows(table, which(!is.na(counted_cluster(fit))))
}

# From the data of the call, if the workspace has them and they give the fitted points; else NULL.
variables_found_again <- function(fit) {
  tryCatch(with_context(context = "Cannot find the data", {
    home <- formula_home(fit, list(), globalenv())
    data <- check_formula_data(eval(fit$call[["data"]], home), "data")
    columns <- lapply(stats::setNames(nm = fit$variables), function(name) {
      eval(as.name(name), data, home)
    })
    table <- variable_table(take_rows(columns, fit$rows), length(fit$rows))
    if (isTRUE(all.equal(c(new_rows(fit, table, "data")$points), c(fit$points)))) table
  }), lineclust_error = function(absent) NULL)
}

# What multiplies each reported coefficient at some points.
reported_design <- function(fit, points) {
  cbind(rep(1, nrow(points)), points)[, reported_terms(fit), drop = FALSE]
}

# A column for each aliased coefficient: a change of the coefficients that moves no row of its line.
undetermined_directions <- function(fit) {
  aliased <- is.na(coef.lineclust(fit))
  if (!any(aliased)) {
    return(matrix(NA))
  }
  directions <- Map(function(j, rows) {
    design <- reported_design(fit, fit$points[rows, , drop = FALSE])
    steps <- diag(ncol(design))[, aliased[j, ], drop = FALSE]
    steps[!aliased[j, ], ] <- -qr.coef(qr(design[, !aliased[j, ]]), design %*% steps)
    diag(fit$k)[, j] %x% replace(steps, is.na(steps), 0)
  }, seq_len(fit$k), rows_by_line(fit))
  qr.Q(qr(do.call(cbind, directions)))
}

# For the combination `k` of the coefficients. emmeans runs it in the base environment.
welch_freedom <- function(k, dfargs) {
  parts <- vapply(unique(dfargs$line[k != 0]), function(j) {
    own <- k != 0 & dfargs$line == j
    c(k[own] %*% dfargs$vcov[own, own] %*% k[own], min(dfargs$df[own]))
  }, double(2))
  if (isTRUE(sum(parts[1, ]) > 0)) sum(parts[1, ])^2 / sum(parts[1, ]^2 / parts[2, ]) else Inf
}

# emmeans would recycle the lines' noise levels over its rows, whichever lines those are of.
without_line_noises <- function(grid, ...) {
  if (length(grid@misc$sigma) > 1) grid@misc$sigma <- NULL
  grid
}
