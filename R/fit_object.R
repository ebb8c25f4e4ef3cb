# The fit as plain R data: the core's model, and the same flats in the user's units.

# Raise this, and migrate in check_fit(), whenever a saved fit's fields change.
fit_format <- 1L

new_lineclust <- function(result, points, complete, settings, call) {
  model <- set_aside(c(result$model, settings[c("columns", "expansion")]), result$idle)
  k <- length(model$components)
  cluster <- spread_over_rows(result$cluster, complete)
  flats <- lapply(model$components, flat_in_user_units, model, colnames(points))
  field <- function(name) lapply(flats, `[[`, name)
  size <- tabulate(cluster, k)
  structure(list(
    cluster = cluster,
    k = k,
    size = size,
    n = length(result$cluster),
    outliers = result$outliers || sum(size) < length(result$cluster),
    dim = if (k == 0) settings$dim else vapply(field("basis"), ncol, integer(1)),
    centre = matrix(
      as.double(unlist(field("centre"))), k, ncol(points),
      byrow = TRUE, dimnames = list(seq_len(k), colnames(points))
    ),
    basis = field("basis"),
    sigma = as.double(unlist(field("sigma"))),
    criterion = criterion_table(result$criterion),
    searched = result$searched,
    structureless = result$structureless,
    points = points,
    model = model,
    call = call,
    format = fit_format
  ), class = "lineclust")
}

# Puts the results for the complete rows back in place, with NA between. NULL means all rows.
spread_over_rows <- function(values, complete) {
  if (is.null(complete)) {
    return(values)
  }
  position <- replace(cumsum(complete), !complete, NA)
  if (is.matrix(values)) values[position, , drop = FALSE] else values[position]
}

criterion_table <- function(rows) {
  list2DF(list(
    k = rows$k, log_likelihood = rows$log_likelihood, penalty = rows$log_likelihood - rows$score,
    criterion = -2 * rows$score, distinct = rows$sound
  ))
}

flat_in_user_units <- function(component, model, names) {
  along <- function(part) vapply(component$profiles, `[[`, numeric(1), part)
  middle <- component$centre + component$basis %*% along("mean")
  centre <- expand_columns(model, t(model$centre + model$scale * (model$inverse_metric %*% middle)))

  # Lengths are in units of the largest scale here, so that their squares stay in range.
  unit <- max(model$scale)
  to_user <- crossprod(
    model$expansion[-1, ], pmax(model$scale / unit, 1e-290) * model$inverse_metric
  )
  basis <- gram_schmidt(to_user %*% component$basis)
  rownames(basis) <- names

  inflation <- if (is.finite(model$tails)) sqrt(model$tails / (model$tails - 2)) else 1
  sigma <- component$sigma * inflation * length_across(component, model, to_user, basis) * unit
  list(centre = centre, basis = basis, sigma = sigma)
}

# The root mean square length, across a flat with these `axes`, of one working unit of noise.
length_across <- function(component, model, to_user, axes) {
  if (ncol(axes) < nrow(axes) - 1) {
    noise <- to_user - axes %*% crossprod(axes, to_user)
    return(norm(noise, "F") / sqrt(ncol(to_user) - ncol(axes)))
  }
  # A hyperplane's normal gives it with no subtraction, however far apart the columns' units are.
  normal <- crossprod(model$metric, working_normal(component)) / model$scale * max(model$scale)
  1 / norm(normal, "F")
}

# Orthonormal columns, each with its largest entry positive. Unlike qr(), it keeps the relative
# precision of small entries, which is the slope when the columns' units differ greatly.
gram_schmidt <- function(axes) {
  for (a in seq_len(ncol(axes))) {
    earlier <- axes[, seq_len(a - 1), drop = FALSE]
    axis <- axes[, a]
    # Each pass leaves rounding error in the large entries, 1e-16 of what it was.
    for (pass in 1:20) {
      axis <- axis - earlier %*% crossprod(earlier, axis)
      axis <- axis / axis[which.max(abs(axis))]
    }
    axes[, a] <- axis / sqrt(sum(axis^2))
  }
  axes
}

check_fit <- function(fit, name = "object") {
  if (!is.list(fit) || !is_single_number(fit$format)) {
    abort("`", name, "` is not a fit from lineclust().")
  }
  if (fit$format > fit_format) {
    abort(
      "`", name, "` has format ", fit$format, ", from a later release of lineclust. ",
      "Update the package to use it."
    )
  }
  fit
}

# "line", "planes", ... for flats of these dimensions.
flat_noun <- function(dim, count) {
  noun <- if (all(dim == 1)) "line" else if (all(dim == 2)) "plane" else "flat"
  if (count == 1) noun else paste0(noun, "s")
}
