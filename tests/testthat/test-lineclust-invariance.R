test_that("the labels ignore row order, seed and threads", {
  set.seed(1)
  for (n in c(60, 600)) {
    x <- segment_scene(three_lines, n, outliers = n)$x
    shuffle <- sample(nrow(x))
    fit <- lineclust(x, threads = 1)
    other <- lineclust(x[shuffle, ], threads = most_threads)
    expect_identical(other$cluster, fit$cluster[shuffle])
    expect_identical(other$model, fit$model)
  }
})

test_that("standard errors, families and broken lines ignore the threads", {
  set.seed(1)
  d <- data.frame(x = runif(5000))
  d$y <- rpois(5000, exp(2 + c(-1, 2) * d$x))
  for (more in list(list(noise = "response"), list(family = poisson), list(along = ~x))) {
    errors <- lapply(c(1, most_threads), function(threads) {
      withr::local_options(list(lineclust.threads = threads))
      vcov(do.call(lineclust, c(list(y ~ x, d, k = 2), more)))
    })
    expect_identical(errors[[1]], errors[[2]])
  }
})

test_that("a fit has the same bits on every instruction set", {
  set.seed(1)
  x <- segment_scene(three_lines, 201, outliers = 50)$x
  on_set <- function(set, ...) {
    withr::local_options(list(lineclust.instructions = set))
    lineclust(x, ...)[c("model", "cluster")]
  }
  for (noise in c("all", "response")) {
    expect_identical(on_set("portable", noise = noise), on_set(NULL, noise = noise))
  }
  expect_refusal(on_set("abacus"), "lineclust.instructions")
})

test_that("only a fit that subsamples uses R's random stream, and it follows the seed", {
  set.seed(2)
  x <- segment_scene(three_lines, 5000)$x
  before <- .Random.seed
  lineclust(x[1:6000, ], k = 2)
  expect_identical(.Random.seed, before)
  fits <- lapply(1:2, function(threads) withr::with_seed(1, lineclust(x, 3, threads = threads)))
  expect_identical(fits[[1]]$model, fits[[2]]$model)
})

test_that("the labels ignore each column's units and origin", {
  set.seed(3)
  for (x in list(segment_scene(three_lines, outliers = 100)$x, flat_scene(c(1, 1, 1), 4)$x)) {
    fit <- lineclust(x)
    for (unit in list(c(1e8, 1e-3), c(1e-150, 1e150), c(-1, 3))) {
      moved <- t((t(x) + 1000) * rep_len(unit, ncol(x)))
      expect_lt(percent_wrong(lineclust(moved)$cluster, fit$cluster), 1)
    }
  }
})

test_that("the noise level is in the user's units, however far apart those are", {
  set.seed(4)
  x <- runif(300)
  fit <- lineclust(cbind(1e150 * x, 1e-150 * (x + rnorm(300, 0, 0.01))))
  expect_equal(fit$sigma / 1e-150, 0.01, tolerance = 0.15)
})

test_that("turning the points changes few labels", {
  set.seed(5)
  x <- segment_scene(three_lines)$x
  cluster <- lineclust(x)$cluster
  for (turn in 1:3) {
    expect_lt(percent_wrong(lineclust(x %*% random_rotation(2))$cluster, cluster), 2)
  }
})

test_that("repeated rows, a constant column and missing values change no other label", {
  set.seed(6)
  x <- segment_scene(three_lines, 50)$x
  cluster <- lineclust(x)$cluster
  expect_identical(lineclust(x[rep(1:150, 4), ])$cluster, rep(cluster, 4))
  expect_identical(lineclust(cbind(7, x))$cluster, cluster)
  expect_identical(lineclust(rbind(c(NA, 1), x, c(0, NaN)))$cluster, c(NA, cluster, NA))
})

test_that("degenerate points give a whole fit or a clear error", {
  set.seed(7)
  columns <- list(
    function(n) runif(n), function(n) sample(2, n, TRUE), function(n) sample(6, n, TRUE),
    function(n) seq_len(n), function(n) c(1, double(n - 1)), function(n) c(1e200, rnorm(n - 1)),
    function(n) rcauchy(n)^5, function(n) 1 + 1e-15 * runif(n), function(n) 1e-310 * runif(n),
    function(n) 10^runif(n, -200, 200), function(n) rep(3, n)
  )
  for (trial in 1:150) {
    n <- sample(c(3:9, 20, 60), 1)
    x <- sapply(sample(columns, sample(2:4, 1), replace = TRUE), function(make) make(n))
    k <- sample(list(NULL, 1, 2, 3), 1)[[1]]
    outliers <- sample(list(NULL, TRUE, FALSE), 1)[[1]]
    fit <- tryCatch(
      suppressWarnings(suppressMessages(lineclust(x, k, outliers, sample(ncol(x) - 1, 1)))),
      lineclust_error = conditionMessage
    )
    if (is.character(fit)) {
      expect_match(fit, "constant|distinct")
    } else {
      expect_true(all(fit$cluster %in% 0:fit$k, is.finite(fit$centre), is.null(k) || fit$k == k))
      expect_equal(rowSums(predict(fit, type = "posterior")), rep(1, n))
    }
  }
})
