# Opens a fit that was saved in format 1, in which each line is one component of the mixture. This
# is the only R code that knows how the core lays out a model.

from_format_1 <- function(fit) {
  old <- fit$model
  fit$model <- list(
    core = format_1_core(old), columns = old$columns, expansion = old$expansion,
    parameters = format_1_parameters(fit)
  )
  fit$model$idle <- old$idle[c("columns", "centre", "expansion")]
  fit$noise <- "all"
  fit$classes <- character()
  fit$natural_k <- fit$k
  fit$given <- list()
  # With no `k` among them, for that format did not record what was asked for.
  fit$settings <- list(
    point = double(), free_point = FALSE, parallel = FALSE, max_sigma = Inf, max_gap = Inf
  )
  fit$format <- 2L
  fit
}

format_1_core <- function(old) {
  lines <- lapply(old$components, function(component) {
    c(component, list(
      kind = "format 1", spread = vapply(component$profiles, `[[`, double(1), "sd"),
      halo_share = 0, halo_sigma = 0, known = 0, anchors = length(component$profiles) + 1,
      growth_base = 1, growth_rate = 0, growth_from = 0, tails = old$tails
    ))
  })
  # A bell-shaped background leaves this share of its weight to the box.
  box_share <- 0.01
  weight <- old$background$weight
  bell <- length(old$background$mean) > 0 && !isTRUE(weight == 0)
  c(old[c("metric", "inverse_metric", "low", "high")], list(
    centre = c(old$centre, old$idle$centre), scale = c(old$scale, old$idle$scale),
    rest = rep(1, length(old$idle$centre)), regression = 0, turned = 0, axes = double(),
    pieces = c(lines, if (bell) list(format_1_cloud(old, (1 - box_share) * weight))),
    lines = lines, line_of = c(seq_along(lines), if (bell) 0),
    background = if (bell) box_share * weight else weight,
    point = double(), free_point = 0, parallel = 0
  ))
}

# The bell's `whitening` is for standard coordinates, and a cloud lives in working ones.
format_1_cloud <- function(old, weight) {
  axes <- svd(crossprod(old$inverse_metric, old$background$whitening))
  list(
    kind = "cloud", centre = drop(old$metric %*% old$background$mean), basis = axes$u,
    spread = 1 / axes$d, sigma = 1, halo_share = 0, halo_sigma = 0, weight = weight, known = 0,
    anchors = 0, growth_base = 1, growth_rate = 0, growth_from = 0
  )
}

format_1_parameters <- function(fit) {
  model <- fit$model
  p <- length(model$columns)
  shares <- fit$k + fit$outliers - 1
  background <- if (length(model$background$mean)) p * (p + 3) / 2 else 2 * p
  flats <- vapply(model$components, format_1_flat_parameters, double(1))
  # Across a hyperplane there is one direction, so the noise has no shape to estimate.
  shaped <- fit$k > 0 && any(fit$dim < p - 1) && !isTRUE(all(model$metric == diag(p)))
  shape <- if (shaped) sum(model$metric[upper.tri(model$metric, diag = TRUE)] != 0) - 1 else 0
  noise <- is.finite(model$tails) + shape + 2 * length(model$idle$columns)
  sum(flats) + shares + fit$outliers * background + noise
}

format_1_flat_parameters <- function(flat) {
  dim <- length(flat$profiles)
  codim <- length(flat$centre) - dim
  # A normal spread has a mean and an sd, an even one two ends; a further step or a pile adds two.
  spread <- vapply(flat$profiles, function(axis) {
    2 * (max(length(axis$log_heights), 1) + (axis$pile_rho < 1))
  }, double(1))
  warp <- codim * (length(flat$bend) > 0) + (flat$flare != 0)
  (dim + 1) * codim + choose(dim, 2) + sum(spread) + 1 + warp
}
