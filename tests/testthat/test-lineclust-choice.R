# Which lines the score chooses, where they are not quite those of the model.

rays <- function(slopes, n = 400) {
  line <- rep(seq_along(slopes), each = n)
  size <- rlnorm(length(line), 0, 1.5)
  list(x = cbind(size, slopes[line] * size * exp(rnorm(length(line), 0, 0.1))), line = line)
}

test_that("skewed sizes make no further line, and the largest points are kept", {
  set.seed(1)
  for (slopes in list(2, c(1, 2))) {
    scene <- rays(slopes)
    expect_gt(expect_recovers(scene)$cluster[which.max(scene$x[, 1])], 0)
  }
})

test_that("a slight bend is one line, however many points it has", {
  set.seed(2)
  for (n in c(300, 3000)) {
    x <- runif(n, 1, 10)
    expect_recovers(list(x = cbind(x, x^1.2 + rnorm(n, 0, 0.04)), line = rep(1, n)))
  }
})

test_that("noise that is even, as on a shallow line of pixels, is one line", {
  for (rise in c(3, 9)) expect_equal(lineclust(cbind(0:199, round(0:199 * rise / 199)))$k, 1)
})

test_that("a lone line along a column, which is round once scaled, points along that column", {
  set.seed(7)
  slopes <- replicate(10, {
    fit <- suppressMessages(lineclust(cbind(runif(300, -1, 1), rnorm(300, 0, 0.02))))
    if (fit$k == 1) coef(fit)[, "slope"] else NA
  })
  expect_lte(sum(is.na(slopes)), 1)
  expect_lt(max(abs(slopes), na.rm = TRUE), 0.02)
})

test_that("a hook at its end does not tilt a line", {
  set.seed(8)
  x <- runif(200)
  y <- x + 4 * pmax(x - 0.85, 0)^2 / 0.6 + rnorm(200, 0, 0.002)
  slope <- coef(lineclust(cbind(x, y), k = 1, outliers = FALSE))[, "slope"]
  expect_lt(abs(slope - 1), 0.6 * (coef(lm(y ~ x))[["x"]] - 1))
})

test_that("thick classes in four columns are told apart when k is given", {
  expect_lt(percent_wrong(lineclust(iris[1:4], k = 3)$cluster, as.integer(iris$Species)), 10)
})

test_that("told the k that it chose, it gives the same labels", {
  set.seed(3)
  for (x in list(rays(1:3)$x, faithful, MASS::Boston[c("lstat", "medv")], quakes[1:2])) {
    fit <- lineclust(x)
    expect_identical(lineclust(x, k = fit$k)$cluster, fit$cluster)
  }
})

test_that("the strays of thin lines do not make them look like one skewed line", {
  set.seed(5)
  x <- runif(900, 5, 25)
  line <- rep(1:3, c(600, 200, 100))
  y <- c(23, 16, 27)[line] * x + rt(900, 2.5)
  expect_recovers(list(x = cbind(x, y), line = line), through = c(0, 0), slack = 3)
})

test_that("bands side by side are all found, as regressions too", {
  set.seed(6)
  for (trial in 1:5) {
    x <- runif(300, 0, 10)
    line <- sample(4, 300, TRUE)
    scene <- list(x = cbind(x, x + line + rnorm(300, 0, 0.15)), line = line)
    expect_recovers(scene, noise = "response")
  }
})

# Rigid bodies in steady motion, seen for 15 frames by a tracker whose errors add up.
trajectories <- function(sizes) {
  frames <- seq(0, 1, length.out = 15)
  x <- do.call(rbind, lapply(sizes, function(n) {
    body <- matrix(runif(3 * n, -1, 1), n)
    turn <- matrix(rnorm(6, 0, 0.5), 3)
    sway <- matrix(rnorm(6, 0, 0.2), 3)
    drift <- rnorm(2)
    do.call(cbind, lapply(frames, function(t) {
      body %*% (diag(3)[, 1:2] + t * turn + t^2 * sway) + rep(drift * t^3, each = n)
    }))
  }))
  steps <- matrix(rnorm(length(x), 0, 0.001) * sqrt(3 / rchisq(nrow(x), 3)), nrow(x))
  for (column in 3:ncol(x)) steps[, column] <- steps[, column] + steps[, column - 2]
  list(x = x + steps, line = rep(seq_along(sizes), sizes))
}

test_that("flats are found among many columns whose noise is correlated", {
  set.seed(7)
  rate <- rate_of(20, {
    scene <- trajectories(c(90, 60))
    is_recovered(lineclust(scene$x, dim = 3), scene, slack = 1)
  })
  expect_gte(rate, 0.6)
  scene <- trajectories(c(90, 60))
  fit <- lineclust(scene$x, dim = 3)
  expect_identical(lineclust(scene$x, k = fit$k, dim = 3)$cluster, fit$cluster)
  expect_equal(predict(fit, scene$x[1, , drop = FALSE] + c(50, -50)), 0)
})

test_that("many columns of noise hold no line, and few hide none", {
  set.seed(8)
  expect_message(fit <- lineclust(matrix(rnorm(2400), 200)), "No line found")
  expect_equal(fit$k, 0)
  for (p in c(10, 12)) {
    scene <- segment_scene(three_lines)
    scene$x <- cbind(scene$x, matrix(rnorm(300 * (p - 2), 0, 0.015), 300)) %*% random_rotation(p)
    expect_recovers(scene)
  }
})

test_that("stretches of one line, with a gap between them, are joined", {
  set.seed(9)
  x <- c(runif(800), runif(800, 2, 3))
  fit <- lineclust(cbind(x, x + rnorm(1600, 0, rep(c(0.02, 0.04), each = 800))))
  expect_equal(fit$k, 1)
})

test_that("a crowd where several lines end is shared among them", {
  set.seed(10)
  fan <- segment_scene(c(0, 0, 1, 0, 0, 0, 0.7, 0.7, 0, 0, 0, 1), 150, 0.002)
  fit <- lineclust(rbind(fan$x, matrix(rnorm(160, 0, 0.03), 80)))
  expect_equal(fit$k, 3)
  expect_lt(mean(fit$cluster[451:530] == 0), 0.1)
})

test_that("heaps on round values buy no lines", {
  for (seed in 1:3) {
    set.seed(seed)
    size <- runif(1500, 1, 10)
    size <- ifelse(runif(1500) < 0.5, round(size), round(size, 2))
    line <- rep(1:2, c(1000, 500))
    price <- c(1, 2)[line] * size * exp(rnorm(1500, 0, 0.08))
    expect_recovers(list(x = cbind(size, price), line = line), slack = 1)
  }
})

test_that("lines along the axes are not taken for heaps", {
  set.seed(12)
  walls <- c(0, 0, 0, 1, 0.4, 0.1, 0.4, 0.9, 1, 0, 1, 1, 0.1, 0, 0.9, 0, 0.5, 0.5, 0.9, 0.5)
  scene <- segment_scene(walls, c(600, 300, 600, 600, 100), 0.002)
  scene$x <- round(scene$x, 2)
  expect_recovers(scene)
})

test_that("an exact streak within a band is part of it", {
  set.seed(13)
  x <- c(runif(1000, 0, 10), runif(80, 3, 7))
  y <- x + c(rnorm(1000, 0, 0.4), 0.3 + 0.15 * (x[-(1:1000)] - 5))
  expect_recovers(list(x = cbind(x, y), line = rep(1, 1080)), slack = 0.5)
})

test_that("a long or a fine line is found beside one of a hundred times its points", {
  set.seed(14)
  main <- c(-1, -1, 1, 0.5)
  expect_recovers(segment_scene(c(main, -1, 1, 1, 0.8), c(5000, 20), c(0.03, 0.005)), slack = 0.1)
  expect_recovers(segment_scene(c(main, 0, 1, 0.4, 1), c(5000, 50), c(0.03, 0.002)), slack = 0.1)
})

test_that("a level line stays whole beside a small line that is far from it", {
  set.seed(1)
  for (n in c(500, 2000)) {
    expect_gte(rate_of(20, {
      x <- rbind(along_segment(n, c(0, 0), c(1, 0), 0.01), along_segment(40, 0:1, 1:2, 0.01))
      percent_wrong(lineclust(x)$cluster, rep(1:2, c(n, 40))) < 1
    }), 0.9)
  }
})

test_that("a thick minority at one end does not tilt a line", {
  set.seed(15)
  expect_gte(rate_of(10, {
    corner <- segment_scene(c(0, 0, 1, 0, 0, 0, 0, 1), 400, 0.002)
    fit <- lineclust(rbind(corner$x, matrix(rnorm(300, 0.04, 0.03), 150)))
    # Least squares would be out by 0.03. The minority may get a small line of its own.
    expect_near(sapply(fit$basis[1:2], function(axis) min(abs(axis))), c(0, 0), 0.015)
    mean(fit$cluster[-(1:800)] == 0) < 0.1
  }), 0.8)
})

test_that("a few points on each of several lines are enough", {
  # Stormer's viscometer: one line for each of three weights.
  x <- MASS::stormer[c("Viscosity", "Time")]
  weight <- as.integer(factor(MASS::stormer$Wt))
  expect_equal(percent_wrong(lineclust(x, k = 3)$cluster, weight), 0)
  expect_equal(percent_wrong(lineclust(x)$cluster, weight), 0)
})

test_that("a smooth curve with little or no noise keeps its points", {
  for (noise in c(1e-3, 1e-5, 0)) {
    set.seed(1)
    x <- rexp(300)
    fit <- lineclust(cbind(x, x + 0.02 * x^2 + rnorm(300, 0, noise)), k = 1)
    expect_gt(fit$size, 290)
  }
})

test_that("told k, two large bands that overlap are not one band and a few chance points", {
  # Normal laws three noise levels apart put pnorm(-1.5), or 6.7%, on the wrong side.
  set.seed(5)
  expect_gte(rate_of(20, {
    z <- rep(1:2, 1500)
    x <- runif(3000)
    fit <- lineclust(cbind(x, x + 0.05 * (3 * z + rnorm(3000))), k = 2)
    misclassified(fit$cluster, z) / 3000 < 0.1
  }), 0.8)
})

test_that("many series that are measured at the same few times are all found", {
  for (seed in 1:5) {
    set.seed(seed)
    z <- rep(1:9, each = 10)
    t <- rep(1:10, 9)
    y <- cumsum(runif(9, 10, 25))[z] + 3 * t + rnorm(90)
    expect_equal(percent_wrong(lineclust(cbind(t, y))$cluster, z), 0)
  }
})

test_that("a trend that turns sharply is two lines, and not one that bends", {
  found <- vapply(1:10, function(seed) {
    set.seed(seed)
    x <- runif(150, -1, 1)
    lineclust(cbind(x, y = pmax(x, 0) + rnorm(150, 0, 0.03)))$k
  }, 1)
  expect_gte(mean(found == 2), 0.8)
})

test_that("noise that is even or skewed does not split a regression", {
  found <- vapply(1:10, function(seed) {
    set.seed(seed)
    x <- runif(300)
    lineclust(cbind(x, y = 2 * x + if (seed > 5) runif(300) else rexp(300)), noise = "response")$k
  }, 1)
  expect_gte(mean(found == 1), 0.8)
})

test_that("a few large groups with levels of their own are not a line each", {
  for (seed in 1:3) {
    set.seed(seed)
    g <- rep(1:6, each = 1000)
    z <- g %% 2 + 1
    x <- runif(6000, 0, 5)
    y <- c(0, 4)[z] + c(1, -0.5)[z] * x + rnorm(6, 0, 0.3)[g] + rnorm(6000, 0, 0.1)
    expect_equal(lineclust(y ~ x | g, random = ~1)$k, 2)
  }
})
