# The picture of a fit's residuals, in the form of its scatter pictures.

residual_picture <- function(fit, options) {
  shown <- shown_points(fit, options$max_points, options$certainty)
  shown <- take_rows(shown, shown$cluster > 0)
  axes <- response_axes(fit, shown) %or% distance_axes(fit, shown)
  x <- unname(axes$at[, 1])
  y <- unname(axes$at[, 2])
  outliers <- fit$n - sum(fit$size)
  list(
    points = data.frame(x, y, shown[c("row", "cluster", "doubtful")]),
    limits = list(if (length(x) > 0) range(x) else c(0, 1), range(y, 0)),
    labels = axes$labels, prototypes = axes$prototypes, baseline = 0, wild = 0,
    thinned = c(
      if (length(x) < sum(fit$size)) thinning_note(fit, length(x)),
      if (outliers > 0) paste(count_of(outliers, "outlier"), "not shown")
    )
  )
}

# NULL unless every line gives a response.
response_axes <- function(fit, shown) {
  if (is_glm(fit)) {
    return(family_residual_axes(fit, shown))
  }
  residuals <- if (solves_response(fit)) response_residuals(fit, shown$points, shown$cluster)
  if (is.null(residuals) || anyNA(residuals)) {
    return(NULL)
  }
  p <- ncol(fit$points)
  observed <- observed_response(take_rows(own_rows(fit), shown$row))
  list(
    at = cbind(observed - residuals, residuals), labels = c("Fitted value", "Residual"),
    prototypes = list(time_columns(fit$points)[[p]], NULL)
  )
}

# Only a hyperplane has two sides, which give the distance a sign.
distance_axes <- function(fit, shown) {
  offsets <- own_offsets(fit, shown$points, shown$cluster)
  at <- cbind(double(nrow(offsets)), row_lengths(offsets))
  members <- rows_by_line(fit, shown$cluster)
  for (j in which(lengths(members) > 0)) {
    rows <- members[[j]]
    centred <- t(shown$points[rows, , drop = FALSE]) - fit$centre[j, ]
    at[rows, 1] <- crossprod(centred, fit$basis[[j]][, 1])
    if (has_hyperplanes(fit)) at[rows, 2] <- offsets[rows, , drop = FALSE] %*% normal_of(fit, j)[-1]
  }
  noun <- fit_noun(fit, 1)
  distance <- if (has_hyperplanes(fit)) "Signed distance" else "Distance"
  list(
    at = at, labels = c(paste("Position along the", noun), paste(distance, "from the", noun)),
    prototypes = list(NULL, NULL)
  )
}
