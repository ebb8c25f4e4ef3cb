# The fit as plain R data: the core's model, and the same lines in the user's units.

# Raise this, and migrate in check_fit(), whenever a saved fit's fields change.
fit_format <- 4L

# `position` says where each of the `rows` is in the core's `result`.
new_lineclust <- function(result, rows, position, used, settings, threads) {
  view <- cpp_describe(result$core)
  model <- set_aside(c(list(core = result$core), used), result$order, result$used, view$idle_centre)
  k <- length(view$lines)
  size <- tabulate(result$cluster, k)
  fit <- list(
    cluster = spread_over_rows(result$cluster, position),
    k = k,
    size = size,
    n = length(result$cluster),
    outliers = result$outliers || sum(size) < length(result$cluster),
    dim = if (k == 0) settings$dim else vapply(view$lines, function(line) ncol(line$basis), 1L),
    centre = NULL,
    basis = NULL,
    sigma = vapply(view$lines, `[[`, double(1), "user_sigma"),
    noise = if (settings$regression) "response" else "all",
    through = NULL,
    classes = as.character(levels(rows$labels)),
    natural_k = result$natural_k,
    criterion = criterion_table(result$criterion),
    searched = result$searched,
    structureless = k == 0 && result$natural_k == 0,
    points = rows$points,
    given = rows[-1],
    settings = settings,
    model = model,
    format = fit_format
  )
  if (!has_dispersion(settings)) fit$sigma[] <- NA
  fit[c("centre", "basis", "through")] <- lines_in_user_units(c(fit, list(view = view)))
  if (any(rows$weights == 0, na.rm = TRUE)) fit$cluster <- label_rows(fit, rows, threads)$cluster
  structure(fit, class = "lineclust")
}

criterion_table <- function(rows) {
  list2DF(list(
    k = rows$k, log_likelihood = rows$log_likelihood, penalty = rows$log_likelihood - rows$score,
    criterion = -2 * rows$score, distinct = rep(TRUE, length(rows$k)),
    probability = rows$probability
  ))
}

# The lines' centres, their axes, and their common point.
lines_in_user_units <- function(fit) {
  view <- fit$view
  names <- colnames(fit$points)
  centre <- from_working(fit, t(vapply(view$lines, `[[`, view$centre, "middle")))
  dimnames(centre) <- list(line_names(fit), names)

  # Lengths are in units of the largest scale here, so that their squares stay in range.
  scale <- pmax(view$scale / max(view$scale), 1e-290)
  to_user <- crossprod(fit$model$expansion[-1, ], scale * view$inverse_metric)
  basis <- lapply(view$lines, function(line) {
    axes <- to_user %*% line$basis
    axes <- if (ncol(axes) > limits$dim) qr.Q(qr(axes, tol = 0)) else gram_schmidt(axes)
    rownames(axes) <- names
    axes
  })

  through <- fit$settings$point
  if (fit$settings$free_point) {
    through <- if (fit$k > 0) from_working(fit, t(view$point)) else rep(NA, ncol(centre))
  }
  list(centre, basis, if (length(through) > 0) stats::setNames(as.double(through), names))
}

# Orthonormal columns, each with its largest entry positive. Unlike qr(), it keeps the relative
# precision of small entries, which is the slope when the columns' units differ greatly.
gram_schmidt <- function(axes) {
  for (a in seq_len(ncol(axes))) {
    earlier <- axes[, seq_len(a - 1), drop = FALSE]
    axis <- axes[, a]
    # Each pass leaves rounding error in the large entries, 1e-16 of what it was.
    for (pass in seq_len(if (a == 1) 1 else 20)) {
      axis <- axis - earlier %*% crossprod(earlier, axis)
      axis <- axis / axis[which.max(abs(axis))]
    }
    axes[, a] <- axis / sqrt(sum(axis^2))
  }
  axes
}

is_regression <- function(fit) fit$noise == "response"

# The known classes, and then the numbers of the other lines.
line_names <- function(fit) {
  names <- as.character(seq_len(fit$k))
  if (length(fit$classes) == 0) {
    return(names)
  }
  make.unique(c("outlier", replace(names, seq_along(fit$classes), fit$classes)))[1 + seq_len(fit$k)]
}

# "line", "planes", ... for flats of these dimensions.
flat_noun <- function(dim, count) {
  noun <- if (all(dim == 1)) "line" else if (all(dim == 2)) "plane" else "flat"
  if (count == 1) noun else paste0(noun, "s")
}

fit_noun <- function(fit, count) flat_noun(if (is_regression(fit)) 1 else fit$dim, count)
