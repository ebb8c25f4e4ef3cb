#' Draw points from a fit
#'
#' Draws new data sets from the fitted mixture: each line with its share, its spread and its noise,
#' and the outliers from the background. Plot one beside the data to see what the model has missed.
#'
#' Every coordinate is drawn, the predictors of a formula too, on the scale that was fitted: for
#' `log(y) ~ x` the columns are `x` and `log(y)`. Values are not rounded, and outliers are drawn
#' from the bulk of the background, so a wild value in the data does not come back.
#'
#' @inheritParams coef.lineclust
#' @param nsim One whole number: how many data sets to draw.
#' @param seed `NULL` to use the current random stream, or one whole number for [set.seed()], in
#'   which case the stream is put back afterwards.
#' @param n One whole number: the number of points in each data set.
#' @return A list of `nsim` data frames, each with the fitted columns and `.cluster`, the integer
#'   label that each point was drawn with. The list has the attribute `seed`, as in [simulate()].
#' @examples
#' fit <- lineclust(Gas ~ Temp, data = MASS::whiteside)
#' drawn <- simulate(fit, seed = 1, n = 300)[[1]]
#' plot(Gas ~ Temp, data = drawn, col = .cluster + 1)
#' @importFrom stats simulate
#' @export
simulate.lineclust <- function(object, nsim = 1, seed = NULL, ..., n = nobs(object)) {
  check_dots_empty(...)
  fit <- check_fit(object)
  nsim <- check_count(nsim, "nsim")
  n <- check_count(n, "n")
  check_simulation_fits(nsim, n, ncol(fit$points))
  if (is.null(check_present(seed, "seed"))) {
    if (is.null(globalenv()$.Random.seed)) stats::runif(1)
    state <- globalenv()$.Random.seed
  } else {
    seed <- check_count(seed, "seed", lower = -.Machine$integer.max)
    before <- globalenv()$.Random.seed
    on.exit(put_back_stream(before))
    set.seed(seed)
    state <- structure(seed, kind = as.list(RNGkind()))
  }
  draws <- lapply(seq_len(nsim), function(i) draw_from_fit(fit, n))
  structure(draws, names = paste0("sim_", seq_len(nsim)), seed = state)
}

check_simulation_fits <- function(nsim, n, p) {
  bytes_per_table <- 1000
  what <- paste(count_of(nsim, "data set"), "of", count_of(n, "point"))
  check_memory(nsim * (8 * (p + 1) * n + bytes_per_table), what, "Lower `nsim` or `n`")
}

put_back_stream <- function(state) {
  global <- globalenv()
  if (is.null(state)) rm(".Random.seed", envir = global) else global[[".Random.seed"]] <- state
}

# The share of the background, and then of each flat.
mixture_shares <- function(fit) {
  c(fit$model$background$weight, vapply(fit$model$components, `[[`, numeric(1), "weight"))
}

draw_from_fit <- function(fit, n) {
  cluster <- sample.int(fit$k + 1, n, replace = TRUE, prob = mixture_shares(fit)) - 1L
  points <- matrix(0, n, ncol(fit$points))
  for (j in unique(cluster)) {
    count <- sum(cluster == j)
    points[cluster == j, ] <- if (j == 0) {
      from_standard(fit, draw_from_background(fit$model, count))
    } else {
      from_working(fit, draw_from_flat(working_flat(fit, j), fit$model$tails, count))
    }
  }
  table <- points_to_table(fit, points + draw_idle_noise(fit$model, n))
  table$.cluster <- cluster
  table
}

# In standard coordinates.
draw_from_background <- function(model, n) {
  p <- length(model$columns)
  background <- model$background
  if (length(background$mean) == 0) {
    return(t(matrix(stats::runif(n * p, model$low, model$high), p)))
  }
  t(background$mean + solve(t(background$whitening), matrix(stats::rnorm(n * p), p), tol = 0))
}

# In working coordinates. The spread along the flat already holds the noise in those directions.
draw_from_flat <- function(flat, tails, n) {
  positions <- matrix(vapply(flat$profiles, draw_from_profile, double(n), n = n), n)
  positions <- t(t(positions) - flat$mean)
  noise <- matrix(stats::rnorm(n * length(flat$middle), 0, flat$sigma), n)
  noise <- noise - noise %*% tcrossprod(flat$basis)
  if (is.finite(tails)) noise <- noise / sqrt(stats::rchisq(n, tails) / tails)
  warp <- warp_at(flat, positions)
  points_at(flat, positions) + warp$bend + warp$flare * noise
}

# A normal density, a pile, or steps with an exponential or half normal tail at each end.
draw_from_profile <- function(profile, n) {
  knots <- profile$knots
  if (length(knots) == 0) {
    return(stats::rnorm(n, profile$mean, profile$sd))
  }
  if (profile$pile_rho < 1) {
    # The power law's distribution function is sign(u) |u|^rho, up to location and scale.
    reach <- abs(knots - profile$pile_at)^profile$pile_rho
    level <- stats::runif(n, -reach[1], reach[2])
    from_pile <- sign(level) * abs(level)^(1 / profile$pile_rho)
    return(stats::rnorm(n, profile$pile_at + from_pile, profile$pile_blur))
  }
  steps <- length(knots) - 1
  widths <- c(-profile$left_tail, diff(knots), profile$right_tail)
  heights <- exp(profile$log_heights[c(1, seq_len(steps), steps)])
  tail_area <- if (profile$normal_tails) sqrt(pi / 2) else 1
  areas <- abs(widths) * heights * c(tail_area, rep(1, steps), tail_area)
  piece <- sample.int(steps + 2, n, replace = TRUE, prob = areas)
  share <- stats::runif(n)
  beyond <- if (profile$normal_tails) -stats::qnorm(share / 2) else -log(share)
  in_tail <- piece == 1 | piece == steps + 2
  c(knots[1], knots)[piece] + widths[piece] * ifelse(in_tail, beyond, share)
}
