# The test of one broken line against another, or against one with a further break.

#' @rdname broken-methods
#' @export
anova.lineclust_broken <- function(object, ..., times = 199, progress = interactive(),
                                   threads = getOption("lineclust.threads", 2)) {
  fits <- fits_to_compare(list(object, ...))
  times <- check_count(times, "times", upper = most_refits)
  threads <- check_threads(threads)
  progress <- check_flag(progress, "progress")
  if (length(fits) == 1) fits[[2]] <- with_further_break(fits[[1]])
  tests <- vapply(seq_along(fits)[-1], function(i) {
    pair <- nested_pair(fits, i - 1:0)
    observed <- broken_ratio(pair)
    drawn <- unlist(repeat_refits(drawn_broken_ratio, pair, times, threads, progress))
    c(observed, mean(c(observed, drawn) >= observed - tied_ratio))
  }, double(2))
  ratio_table(fits, tests, times)
}

with_further_break <- function(fit) {
  settings <- replace(fit$settings, c("k", "slopes"), list(fit$k + 1L, NULL))
  fuller <- fit_broken(own_rows(fit), settings)
  fuller$call <- with_arguments(fit$call, list(k = fit$k + 1, slopes = NULL))
  fuller
}

# Two of the fits, the simpler first.
nested_pair <- function(fits, pair) {
  named <- paste("Fits", pair[1], "and", pair[2])
  pair <- fits[pair]
  data <- lapply(pair, function(fit) {
    list(
      unname(fit$points[, fit$model$columns]), is.na(fit$cluster), fit$given, fit$settings$family
    )
  })
  if (!identical(data[[1]], data[[2]])) {
    abort(named, " must have the same rows, response, `along`, weights, offset and `family`.")
  }
  parameters <- vapply(pair, function(fit) fit$model$parameters, 1)
  pair <- pair[order(parameters)]
  if (parameters[1] == parameters[2] || !do.call(is_within_broken, pair)) {
    abort(
      named, " cannot be tested: one must be a special case of the other, with fewer lines or ",
      "terms, joined lines or given `slopes`. Compare their BIC()."
    )
  }
  pair
}

is_within_broken <- function(simpler, fuller) {
  terms <- function(fit) fit$points[!is.na(fit$cluster), fit$model$covariates, drop = FALSE]
  own <- scale(terms(simpler))
  within <- qr.resid(qr(cbind(1, scale(terms(fuller)))), own)
  slopes <- lapply(list(simpler, fuller), function(fit) {
    rep_len(if (fit$settings$flat) 0 else fit$settings$slopes %or% NA, fit$k)
  })
  all(abs(within) < relation_tolerance) &&
    (simpler$k == 1 || simpler$settings$joined || !fuller$settings$joined) &&
    slopes_within(slopes[[1]], slopes[[2]])
}

# Whether lines with the `fuller` slopes can be those with the `simpler`, in the same order. A line
# may be cut in several, or shrink to nothing. NA is any slope.
slopes_within <- function(simpler, fuller) {
  for (slope in simpler) {
    taken <- which(is.na(fuller) | fuller == slope)[1]
    if (is.na(taken)) {
      return(FALSE)
    }
    fuller <- fuller[-seq_len(taken)]
  }
  TRUE
}

# Each fit pays for the traits of its noise, so the ratio does not leap where one is taken or left.
broken_ratio <- function(pair) {
  logs <- vapply(pair, function(fit) fit$model$log_likelihood - fit$model$noise_price, 1)
  max(2 * diff(logs), 0)
}

drawn_broken_ratio <- function(pair) {
  chosen <- which(!is.na(counted_cluster(pair[[1]])))
  response <- response_values(draw_broken(pair[[1]], chosen)$rows)
  refits <- lapply(pair, function(fit) {
    rows <- take_rows(own_rows(fit), chosen)
    rows$points[, ncol(rows$points)] <- response
    refit_broken(rows, replace(fit$settings, "k", fit$k))
  })
  Find(is_failure, refits) %or% broken_ratio(refits)
}
