# Many segments, their limits, and faint lines.

scattered_segments <- function(lengths, size) {
  middle <- matrix(runif(2 * length(lengths), -1, 1), 2)
  turn <- runif(length(lengths), 0, pi)
  half <- rbind(cos(turn), sin(turn)) * rep(lengths / 2, each = 2)
  segment_scene(rbind(middle - half, middle + half), size, 0.001)
}

test_that("sixty segments are found with k not given", {
  set.seed(1)
  scene <- scattered_segments(rep(0.2, 60), 50)
  fit <- lineclust(scene$x)
  expect_equal(fit$k, 60)
  expect_lt(percent_wrong(fit$cluster, scene$line), percent_wrong(scene$oracle, scene$line) + 1)
})

test_that("a hundred segments are not left as the few thick lines that a sample of them shows", {
  set.seed(2)
  expect_gte(rate_of(12, {
    abs(lineclust(scattered_segments(runif(100, 0.1, 0.2), 60)$x)$k - 100) <= 5
  }), 0.9)
})

test_that("two segments that meet at a slight angle are two among many", {
  set.seed(5)
  bend <- c(-0.5, -0.1, 0, 0, 0, 0, 0.5, 0.17)
  at <- seq(-0.9, 0.9, length.out = 12)
  others <- rbind(at, c(0.3, -0.3), at + 0.1, c(0.8, -0.8))
  expect_recovers(segment_scene(c(bend, others), 100, 0.002))
})

test_that("a faint line is found in a hundred times as much clutter", {
  found <- vapply(1:5, function(seed) {
    set.seed(seed)
    scene <- segment_scene(c(-0.9, runif(1, -0.9, 0.9), 0.9, 0.3), 100, 0.002, outliers = 1e4)
    fit <- suppressMessages(lineclust(scene$x))
    fit$k == 1 && mean(fit$cluster[scene$line == 1]) > 0.7
  }, NA)
  expect_gte(sum(found), 4)
})

test_that("`max_sigma` makes clutter of what is thicker", {
  set.seed(2)
  scene <- segment_scene(c(-1, -0.8, 1, -0.6, -1, 0.3, 1, 0.7), 150, c(0.01, 0.05))
  expect_recovers(scene)
  expect_recovers(list(x = scene$x, line = 2 - scene$line), max_sigma = 0.02)
})

test_that("`max_gap` ends a line at a longer gap, in the units of the data", {
  set.seed(3)
  u <- c(runif(100, 0, 10), runif(60, 13, 20), 24)
  x <- cbind(3 * u, 4 * u + rnorm(161, 0, 0.1))
  expect_recovers(list(x = x, line = rep(1, 161)), max_gap = 30, slack = 1)
  parts <- rep(c(1, 2, 0), c(100, 60, 1))
  fit <- expect_recovers(list(x = x, line = parts), max_gap = 12, slack = 0)
  expect_no_caution(summary(fit)$cautions, "held to")
  expect_equal(predict(fit, cbind(3, 4) %x% c(5, 15, 23)), c(1, 2, 0))
})

test_that("two clumps far apart are not a line", {
  set.seed(4)
  x <- rbind(
    along_segment(8, c(0, 4), c(0.4, 4), 0.01), along_segment(8, c(9, 1), c(9, 0), 0.1),
    along_segment(10, c(14, -2), c(14.2, 0), 0.01)
  )
  cluster <- suppressMessages(lineclust(x))$cluster
  expect_length(intersect(setdiff(cluster[1:8], 0), cluster[9:16]), 0)
})

test_that("many segments are found beside a far thicker band", {
  set.seed(6)
  at <- as.matrix(expand.grid(1:7, 1:7))
  expect_gte(rate_of(10, {
    turn <- runif(49, 0, pi)
    half <- 0.25 * cbind(cos(turn), sin(turn))
    scene <- segment_scene(t(cbind(at - half, at + half)), 40, 0.004)
    furniture <- cbind(runif(60, 1.5, 4.5), rnorm(60, 3.5, 0.08))
    fit <- lineclust(rbind(scene$x, furniture))
    percent_wrong(fit$cluster[seq_along(scene$line)], scene$line) < 5
  }), 0.6)
})

test_that("among many segments a thick one that is as dense stays a line", {
  set.seed(7)
  at <- as.matrix(expand.grid(1:6, 1:6))
  ends <- c(t(cbind(at, at + cbind(0.4, runif(36, -0.4, 0.4)))), 1, 8, 3, 8)
  expect_recovers(segment_scene(ends, rep(c(40, 300), c(36, 1)), rep(c(0.004, 0.04), c(36, 1))))
})

test_that("repeating the rows of many lines, past the size of the search, changes nothing", {
  set.seed(8)
  scene <- segment_scene(runif(100, -1, 1), 80, 0.002)
  once <- lineclust(scene$x)
  repeated <- lineclust(scene$x[rep(1:2000, 8), ])
  expect_equal(repeated$k, once$k)
  expect_lt(percent_wrong(repeated$cluster[1:2000], once$cluster), 2)
})
