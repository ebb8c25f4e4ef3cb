#' The random effects of the groups
#'
#' For a fit with `random`, each group's own level and slopes, as departures from its line. They are
#' the best linear unbiased predictions, given the line that the group is labelled with.
#'
#' The generic is that of 'nlme', which 'lme4' uses too. [tidy(by = "group")][tidy.lineclust] gives
#' each group's line, in the same order.
#'
#' @inheritParams coef.lineclust
#' @return A data frame with a row for each group, which it is named after, and the columns
#'   `(Intercept)` and any terms of `random`. A group of outliers has `NA`.
#' @examplesIf requireNamespace("nlme", quietly = TRUE)
#' fit <- lineclust(weight ~ Time | Chick, data = ChickWeight, k = 2, random = ~Time)
#' head(nlme::ranef(fit))
#' @exportS3Method nlme::ranef
ranef.lineclust <- function(object, ...) { # nolint: object_name.
  check_dots_empty(...)
  fit <- check_fit(object)
  if (!has_random(fit)) {
    abort("This fit has no random effects. Fit it with groups and `random = ~ 1`.")
  }
  cluster <- counted_cluster(fit)
  groups <- fit$given$group[unit_rows(fit)]
  residuals <- response_residuals(fit, fit$points, cluster)
  terms <- cbind(1, fit$points[, random_columns(fit), drop = FALSE])
  roots <- random_roots(fit)
  members <- split(seq_along(cluster), replace(match(fit$given$group, groups), is.na(cluster), NA))
  effects <- vapply(members, function(rows) {
    j <- cluster[rows[1]]
    if (j == 0) {
      return(rep(NA_real_, ncol(terms)))
    }
    scaled <- terms[rows, , drop = FALSE] %*% roots[[j]] / fit$sigma[j]
    ridge <- qr(rbind(scaled, diag(ncol(scaled))), tol = 0)
    drop(roots[[j]] %*% qr.coef(ridge, c(residuals[rows] / fit$sigma[j], double(ncol(scaled)))))
  }, double(ncol(terms)))
  names <- list(as.character(groups), c("(Intercept)", variable_names(fit)[random_columns(fit)]))
  as.data.frame(matrix(effects, length(groups), byrow = TRUE, dimnames = names))
}
