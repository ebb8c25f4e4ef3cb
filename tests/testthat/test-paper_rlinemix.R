test_that("noiseless points lie on two lines at the given angle", {
  set.seed(1)
  for (angle in c(0.01, pi / 3, 3)) {
    d <- rlinemix(200, angle, sigma = 0)
    expect_named(d, c("x", "y", "line"))
    expect_equal(atan(d$y / d$x), c(1, -1)[d$line] * angle / 2)
  }
})

test_that("positions follow the power law, and labels a fair coin", {
  set.seed(2)
  for (rho in c(1, 0.5, 0.1)) {
    d <- rlinemix(5000, 1, 0, rho)
    v <- d$x / cos(1 / 2)
    expect_gt(ks.test(v, function(u) (1 + sign(u) * abs(u)^rho) / 2)$p.value, 0.001)
    expect_gt(binom.test(sum(d$line == 1), 5000)$p.value, 0.001)
  }
})

test_that("the sampler takes its uniforms and normals from R's stream", {
  d <- withr::with_seed(3, rlinemix(1, pi / 2, 0.1, labels = 2))
  expected <- withr::with_seed(3, runif(1, -1, 1) * c(1, -1) / sqrt(2) + rnorm(2, 0, 0.1))
  expect_equal(c(d$x, d$y), expected)
})

test_that("noise has the given size, and vertical noise leaves x alone", {
  draw <- function(...) withr::with_seed(4, rlinemix(5000, 1, ...))[c("x", "y")]
  expect_equal(unname(cov(draw(0.2) - draw(0))) / 0.04, diag(2), tolerance = 0.05)
  vertical <- draw(0.2, noise = "vertical") - draw(0)
  expect_true(all(vertical$x == 0))
  expect_equal(sd(vertical$y), 0.2, tolerance = 0.05)
})

test_that("fixed labels and the user's law are used as given", {
  expect_identical(rlinemix(5, 1, 0, labels = "balanced")$line, c(1L, 1L, 1L, 2L, 2L))
  d <- rlinemix(3, pi / 2, 0, labels = c(2, 1, 2), along = seq_len)
  expect_equal(d$x, 1:3 / sqrt(2))
  expect_equal(d$y, c(-1, 2, -3) / sqrt(2))
})

test_that("outliers have line 0 and fill the square", {
  set.seed(5)
  d <- rlinemix(10, 0.1, 0, outliers = 2000)
  expect_identical(which(d$line == 0), 11:2010)
  expect_gt(ks.test(d$y[d$line == 0], "punif", -1, 1)$p.value, 0.001)
  expect_identical(dim(rlinemix(0, 1, 1)), c(0L, 3L))
})

test_that("bad parameters are refused by name", {
  expect_refusal(rlinemix(10, 60, 0.1), "radians")
  expect_refusal(rlinemix(10, 1), "`sigma`")
  expect_refusal(rlinemix(10, 1, -1), "`sigma`")
  expect_refusal(rlinemix(10, 1, 1, rho = 0), "`rho`")
  expect_refusal(rlinemix(2.5, 1, 1), "`n`")
  expect_refusal(rlinemix(2e9, 1, 1), "Draw them in parts, or raise")
  expect_refusal(rlinemix(10, 1, 1, outlier = 2), "Did you mean `outliers`")
  expect_refusal(rlinemix(2, 1, 1, labels = c(1, 3)), "`labels`")
  expect_refusal(rlinemix(2, 1, 1, along = function(n) 1), "must return")
  expect_refusal(rlinemix(2, 1, 1, along = function(n) stop("no")), "`along` failed: no")
  expect_refusal(rlinemix(2, 1, 1, 0.5, along = rnorm), "either")
})
