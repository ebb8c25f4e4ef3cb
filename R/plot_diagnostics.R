# What the diagnostic plots of a fit show, as data that base graphics and ggplot2 can both draw.

criterion_picture <- function(fit) {
  rows <- fit$criterion[is.finite(fit$criterion$criterion), ]
  far <- is_off_scale(rows, fit$k)
  note <- if (fit$structureless) {
    "k = 0 chosen: no line stands out"
  } else if (any(far)) {
    paste("k = 0 is off the scale, at", format_count(round(rows$criterion[far])))
  }
  rows <- rows[!far, ]
  # BIC passes over a k whose maximum has collapsed.
  if (is_glm(fit)) rows$distinct <- rows$criterion >= rows$criterion[which.max(rows$probability)]
  if (is_glm(fit) && !all(rows$distinct)) note <- "At a hollow point a line has collapsed"
  list(
    rows = data.frame(
      x = rows$k, y = rows$criterion, distinct = rows$distinct, chosen = rows$k == fit$k
    ),
    labels = c(
      paste0("Number of ", fit_noun(fit, 2), ", k"),
      paste(if (is_glm(fit)) "BIC" else "Criterion", "(lower is better)")
    ),
    note = note
  )
}

# For each row, whether it is that of k = 0 and would squeeze the rest into under half the axis.
is_off_scale <- function(rows, chosen) {
  others <- rows$criterion[rows$k > 0]
  if (chosen == 0 || length(others) < 2) {
    return(logical(nrow(rows)))
  }
  rows$k == 0 & rows$criterion - max(others) > diff(range(others))
}

# W for some of the points, in order of cluster (outliers last) and of position along the line.
similarity_picture <- function(fit, options) {
  # W takes cubic time, and a page cannot show more cells than this.
  most_points <- 400
  if (any(fit$dim > 1)) {
    abort(
      "The similarity matrix and its embedding count triples on a line, and this fit has ",
      if (is_regression(fit)) "regressions on several terms" else flat_noun(fit$dim, 2),
      ". Use `which = \"points\"` or \"projection\"."
    )
  }
  shown <- shown_points(fit, min(options$max_points, most_points), options$certainty, least = 5)
  working <- to_working(fit, shown$points)
  position <- working[, 1]
  for (j in seq_len(fit$k)) {
    own <- shown$cluster == j
    position[own] <- positions_on(working_flat(fit, j), working[own, , drop = FALSE])
  }
  order <- order(shown$cluster == 0, shown$cluster, position)
  list(
    w = tls_similarity(working[order, ], display_threshold(fit, working)),
    row = shown$row[order], cluster = shown$cluster[order], doubtful = shown$doubtful[order],
    names = c("outliers", line_names(fit)),
    thinned = thinning_note(fit, length(order)), wild = 0
  )
}

# Within a line, a triple's squared residual is about sigma^2 times chi-squared on p - 1 degrees.
display_threshold <- function(fit, working) {
  if (fit$k == 0) {
    return(tls_threshold(working))
  }
  sigma <- vapply(fit$view$lines, `[[`, numeric(1), "sigma")
  stats::median(sigma) * sqrt(stats::qchisq(0.95, ncol(working) - 1))
}

# The blocks of a similarity picture: each one's `label`, `middle` and `end`, in cells.
similarity_blocks <- function(picture) {
  runs <- rle(picture$cluster)
  end <- cumsum(runs$lengths) + 0.5
  label <- picture$names[runs$values + 1]
  data.frame(label = label, middle = end - runs$lengths / 2, end = end)
}

similarity_colours <- function() grDevices::hcl.colors(64, "Blues 3", rev = TRUE)

embedding_picture <- function(fit, options) {
  similarity <- similarity_picture(fit, options)
  # Among three or more lines the first eigenvector mostly tells how well connected a point is.
  chosen <- if (fit$k >= 3) 2:3 else 1:2
  vectors <- gram_schmidt(eigen(similarity$w, symmetric = TRUE)$vectors[, chosen])
  list(
    points = data.frame(
      x = vectors[, 1], y = vectors[, 2], similarity[c("row", "cluster", "doubtful")]
    ),
    labels = paste("Eigenvector", chosen), limits = list(range(vectors[, 1]), range(vectors[, 2])),
    prototypes = list(NULL, NULL), thinned = similarity$thinned, wild = 0
  )
}
