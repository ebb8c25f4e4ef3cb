# The caution that a single line kinks or bends, so that lines which follow one another suit it.

kink_caution <- function(fit) {
  least_sure <- 0.95
  rows <- kink_rows(fit)
  broken <- if (!is.null(rows)) refit_broken(rows, kink_settings())
  chances <- if (is_broken(broken)) broken$criterion
  if (sum(chances$probability[chances$k > 1]) < least_sure) {
    return(NULL)
  }
  kept <- broken$cluster > 0
  points <- rows$points[kept, ]
  straight <- about_line(points[, 1], points[, 2])
  explained <- 1 - sum(broken_residuals(broken)[kept]^2) / straight
  bend <- sqrt(max(explained, 0) * straight / sum((points[, 2] - mean(points[, 2]))^2))
  if (is_plain_kink(explained, bend)) {
    name <- variable_names(fit)[1]
    caution(
      c("The slope changes along", name),
      "Lines that follow one another leave ", percent(explained), " less of the squared ",
      "residuals. Fit them with `along = ~ ", name, "`, which gives each break an interval."
    )
  }
}

# Many real lines have a bend that is no chance, and too slight to matter. A plain one explains a
# share of the squared residuals, and departs from one line by a share of the response's spread,
# which may be less if it stands far out of the noise.
is_plain_kink <- function(explained, bend) {
  least_explained <- c(0.25, 0.75)
  least_bend <- c(0.3, 0.2)
  isTRUE(any(explained > least_explained & bend > least_bend))
}

kink_settings <- function() c(broken_settings(1:6, NULL, NULL, TRUE, NULL, FALSE), column = 1L)

# Some of the rows of a fit of one line in two columns; NULL for any other fit.
kink_rows <- function(fit) {
  most_rows <- 1000
  if (fit$k != 1 || ncol(fit$points) != 2 || has_levels(fit) || !is.null(fit$given$group)) {
    return(NULL)
  }
  rows <- which(!is.na(counted_cluster(fit)))
  rows <- rows[order(fit$points[rows, 1], fit$points[rows, 2])]
  list(points = fit$points[rows[spread_indices(length(rows), min(length(rows), most_rows))], ])
}
