# What the user states holds in the result, or the call is refused.

# Three lines, of which the last is thicker and the first has a gap, and random things to state.
stated_case <- function() {
  z <- rep(1:3, each = 48)
  x <- runif(144, 0, 4)
  x[1:48] <- x[1:48] + 2 * (x[1:48] > 2)
  y <- c(0, 4, 1)[z] + c(1, -1, 0.1)[z] * x + rnorm(144, 0, c(0.05, 0.05, 0.2)[z])
  options <- list(
    k = sample(2:5, 1), labels = replace(z, runif(144) > 0.2 | z == 3, NA),
    group = rep(1:36, each = 4), weights = sample(3, 144, TRUE), through = c(2, 2), parallel = TRUE,
    sigma = runif(1, 0.03, 0.3), max_sigma = runif(1, 0.08, 0.3), max_gap = 1, outliers = FALSE,
    noise = "response"
  )
  c(list(x = cbind(x, y)), options[runif(length(options)) < 0.3])
}

widest_gap <- function(fit, j) {
  max(diff(sort(fit$points[fit$cluster == j, , drop = FALSE] %*% fit$basis[[j]])), 0)
}

expect_obeyed <- function(fit, said) {
  lines <- setdiff(seq_len(fit$k), seq_along(fit$classes))
  if (!is.null(said[["k"]])) testthat::expect_equal(fit$k, said[["k"]])
  if (!is.null(said$labels)) {
    known <- !is.na(said$labels)
    testthat::expect_equal(fit$cluster[known], match(said$labels[known], fit$classes))
  }
  if (!is.null(said$group)) {
    testthat::expect_equal(fit$cluster, fit$cluster[match(said$group, said$group)])
  }
  if (!is.null(said$weights)) testthat::expect_equal(fit$given$weights, said$weights)
  if (!is.null(said$outliers)) testthat::expect_false(any(fit$cluster == 0))
  if (!is.null(said$max_sigma)) testthat::expect_lte(max(fit$sigma, 0), said$max_sigma)
  if (!is.null(said$max_gap) && is.null(said[["k"]])) {
    testthat::expect_lte(max(vapply(lines, widest_gap, 1, fit = fit), 0), said$max_gap)
  }
  expect_lines_obey(fit, said)
}

expect_lines_obey <- function(fit, said) {
  for (j in seq_len(fit$k)) {
    axis <- drop(fit$basis[[j]])
    sine <- function(other) unname(axis[1] * other[2] - axis[2] * other[1])
    if (!is.null(said$through)) testthat::expect_equal(sine(said$through - fit$centre[j, ]), 0)
    if (!is.null(said$parallel)) testthat::expect_equal(sine(fit$basis[[1]]), 0)
    if (!is.null(said[["sigma"]])) testthat::expect_equal(fit$sigma[j], said[["sigma"]])
  }
}

test_that("every argument holds, in random combinations", {
  fitted <- vapply(1:120, function(seed) {
    set.seed(seed)
    said <- stated_case()
    fit <- tryCatch(
      suppressWarnings(suppressMessages(do.call(lineclust, said))),
      lineclust_error = function(refusal) expect_no_match(conditionMessage(refusal), "Cannot fit")
    )
    if (inherits(fit, "lineclust")) expect_obeyed(fit, said)
    inherits(fit, "lineclust")
  }, NA)
  expect_gt(mean(fitted), 0.5)
})

test_that("labelled rows keep their class when k is larger than the number of classes", {
  known <- replace(as.character(MASS::crabs$sex), -seq(5, 200, 5), NA)
  fit <- lineclust(CL ~ RW, MASS::crabs, labels = known, k = 3)
  expect_obeyed(fit, list(labels = known, k = 3))
})

test_that("labels for two of three lines leave the third to be found", {
  set.seed(1)
  d <- lines_of(fan_of(), sd = 0.05)
  known <- replace(d$z, runif(180) > 0.3 | d$z == 3, NA)
  expect_equal(lineclust(y ~ a, d, labels = known, noise = "response")$k, 3)
})

test_that("large groups are no outliers, and a wild value does not damage a grouped fit", {
  set.seed(1)
  d <- lines_of(fan_of(), n = 6000)
  fit <- lineclust(d[1:2], group = rep(1:6, each = 3000))
  expect_equal(percent_wrong(fit$cluster, d$z), 0)
  d <- lines_of(rbind(c(0, 1)), n = 80)
  d$y[1] <- 999999
  fit <- lineclust(d[1:2], group = rep(1:8, each = 10), noise = "response")
  expect_near(coef(fit)[1, ], c(0, 1), 0.1)
})

test_that("with no outliers, any gap above `max_gap` is refused", {
  set.seed(1)
  x <- c(runif(60), 1.2)
  d <- cbind(x, y = x + rnorm(61, 0, 0.01))
  expect_refusal(lineclust(d, outliers = FALSE, max_gap = 0.2), "^`max_gap` cannot hold")
  expect_equal(lineclust(d, outliers = FALSE, max_gap = 0.4)$size, 61)
})

test_that("a line that loses its groups to `max_gap` is not reported", {
  for (seed in 1:10) {
    set.seed(seed)
    z <- rep(1:2, 4)[group <- rep(1:8, each = 5)]
    x <- runif(40, 0, 5)
    d <- cbind(x, y = c(3, 1)[z] + c(-0.5, 1)[z] * x + rnorm(40, 0, 0.1))
    fit <- suppressMessages(lineclust(d, group = group, max_gap = 0.6))
    expect_gt(min(fit$size, 1), 0)
    expect_obeyed(fit, list(group = group))
    if (fit$k > 0) expect_equal(line_segments(fit)$line, seq_len(fit$k))
  }
})

test_that("a labelled row of weight 0 keeps its class", {
  set.seed(1)
  d <- lines_of(fan_of(), sd = 0.05)
  known <- replace(d$z, 180, 1)
  fit <- lineclust(d[1:2], labels = known, weights = c(rep(1, 179), 0))
  expect_obeyed(fit, list(labels = known))
})

test_that("k is never exceeded, though lines at the limit of `max_sigma` pass for clutter", {
  for (seed in 1:30) {
    set.seed(seed)
    x <- round(cbind(sample(8, 100, TRUE), rnorm(100)), 1)
    k <- tryCatch(
      suppressWarnings(lineclust(x, k = 1, sigma = 0.05, max_sigma = 0.05))$k,
      lineclust_error = function(refusal) 1
    )
    expect_equal(k, 1)
  }
})
