# Random effects: each group has its own level, and perhaps slopes, about its regression.

# The settings with `random`, which marks the predictors that have random slopes.
with_random <- function(settings, random, design, rows) {
  if (is.null(check_present(random, "random"))) {
    return(settings)
  }
  check_one_sided(random, "random", "~ 1 or ~ t")
  check_regression(settings, "`random`")
  if (is.null(rows$group) || is_call_to(random[[2]], "|")) {
    abort(
      "`random` takes its groups from `group` or the model's formula. Write them there, as in ",
      "lineclust(y ~ t | id, data, random = ~ 1)."
    )
  }
  terms <- named_terms(random, "random", design)
  if (attr(terms, "intercept") == 0) {
    abort("`random` always gives each group a level. Leave out its `- 1` or `0 +`.")
  }
  slopes <- columns_of_terms(terms, "random", design)
  settings$random <- if (lacks_terms(design$terms)) 0 else slopes
  check_random_rows(rows, 1 + sum(slopes))
  settings
}

check_random_rows <- function(rows, effects) {
  # A step takes time in the sixth power of their number.
  most_effects <- 6
  for (name in intersect(c("weights", "se"), names(rows))) {
    abort("`random` cannot go with `", name, "`. Leave one of them out.")
  }
  if (effects > most_effects) {
    abort(
      "`random` gives each group ", effects, " effects, above the limit of ", most_effects,
      ". Use fewer terms."
    )
  }
  group <- rows$group[counted_rows(rows)]
  sizes <- tabulate(match(group, unique(group)))
  if (length(sizes) <= effects || max(sizes) <= effects) {
    abort(
      "`random` gives each group ", count_of(effects, "effect"), ", so it needs more groups than ",
      "that, and some with more rows. The data have ", count_of(length(sizes), "group"),
      " of at most ", count_of(max(sizes), "row"), ". Use fewer terms, or leave it out."
    )
  }
}

has_random <- function(fit) !is.null(fit$settings[["random"]])

check_no_errors <- function(fit, se) {
  if (!is.null(se) && (has_random(fit) || is_glm(fit))) {
    abort("A fit with `", if (is_glm(fit)) "family" else "random", "` takes no `se`. Leave it out.")
  }
}

# The predictors in use that have random slopes.
random_columns <- function(fit) intersect(which(fit$settings[["random"]] > 0), fit$model$columns)

# For each line, a root of the covariance of a group's intercept and slopes, in the user's units.
random_roots <- function(fit) {
  columns <- random_columns(fit)
  at <- match(columns, fit$model$columns)
  scale <- fit$view$scale
  map <- diag(1 / c(1, scale[at]), 1 + length(at))
  map[1, -1] <- -fit$view$centre[at] / scale[at]
  rownames(map) <- make.unique(c("intercept", variable_names(fit)[columns]))
  lapply(fit$view$lines, function(line) scale[length(scale)] * map %*% line$effects)
}

random_covariances <- function(fit) {
  if (has_random(fit)) stats::setNames(lapply(random_roots(fit), tcrossprod), line_names(fit))
}

random_note <- function(fit, digits) {
  if (!has_random(fit)) {
    return(NULL)
  }
  shown <- seq_len(min(fit$k, most_listed))
  deviations <- vapply(random_roots(fit)[shown], function(root) {
    toString(paste(rownames(root), format_each(row_lengths(root), min(digits, 3))))
  }, "")
  c(
    "Noise is within groups. Between groups the standard deviations are:",
    paste0("  line ", format(line_names(fit)[shown]), ": ", deviations)
  )
}

# Whether `b` allows all the random effects that `a` does.
has_effects_within <- function(a, b) {
  rows <- which(!is.na(counted_cluster(a)))
  span <- function(fit) {
    values <- fit$points[rows, random_columns(fit), drop = FALSE]
    cbind(1, t(t(values) - values[1, ]))
  }
  !has_random(a) || has_random(b) && is_in_span(span(a), span(b))
}

random_caution <- function(fit) {
  lacking <- !is.null(fit$given$group) && !has_random(fit) && solves_response(fit)
  if (lacking && have_own_levels(fit)) {
    caution(
      "The groups have levels of their own about their lines",
      "That splits one line into several, and makes the intervals too narrow. Try `random = ~ 1`",
      if (!is_regression(fit)) " with noise = \"response\"", "."
    )
  }
}

# Whether the groups' mean residuals differ by more than the scatter within them allows: an F test.
have_own_levels <- function(fit) {
  rare <- 0.001
  # The share of the residual variance that lies between groups. Less does little harm.
  least_share <- 0.05
  if (fit$k == 0) {
    return(FALSE)
  }
  residuals <- response_residuals(fit, fit$points, counted_cluster(fit))
  rows <- which(!is.na(residuals))
  # Each line's residuals have their own size.
  scale <- sqrt(stats::ave(residuals[rows]^2, fit$cluster[rows]))
  residuals <- residuals[rows] / pmax(scale, .Machine$double.xmin)
  group <- match(fit$given$group[rows], unique(fit$given$group[rows]))
  sizes <- tabulate(group)
  df <- c(length(sizes) - fit$k, length(rows) - length(sizes))
  if (min(df) < 1) {
    return(FALSE)
  }
  between <- sum(rowsum(residuals, group)^2 / sizes)
  ratio <- between / df[1] / ((sum(residuals^2) - between) / df[2])
  share <- (ratio - 1) / (ratio - 1 + mean(sizes))
  isTRUE(share > least_share && stats::pf(ratio, df[1], df[2], lower.tail = FALSE) < rare)
}
