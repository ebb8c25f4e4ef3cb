test_that("lines of a given direction pass through their means, with the errors of means", {
  set.seed(1)
  for (noise in c("all", "response")) {
    d <- lines_of(bands_of(), noise = noise)
    fit <- lineclust(y ~ a, d, noise = noise, direction = c(10, 7))
    expect_identical(fit$k, 3L)
    offsets <- split(d$y - 0.7 * d$a, d$z)
    expect_near(matched_coef(fit, d$z)[, 1], vapply(offsets, mean, 1), 0.01)
    expect_near(coef(fit)[, "slope"], rep(0.7, 3), 1e-12)
    errors <- matrix(sqrt(diag(vcov(fit))), 2)[, lines_for(fit, d$z)]
    expect_near(errors[1, ], vapply(offsets, stats::sd, 1) / sqrt(60), 0.002)
    expect_identical(errors[2, ], rep(0, 3))
    expect_equal(df.residual(fit), 180 - 3)
    expect_output(print(fit), "parallel to \\(1, 0.7\\)")
  }
})

test_that("the direction decides which of a lattice's lines are found", {
  set.seed(2)
  grid <- expand.grid(i = 1:12, j = 1:15)
  x <- cbind(grid$i + grid$j / 3, grid$j - grid$i / 5) + stats::rnorm(360, 0, 0.005)
  expect_equal(ari(lineclust(x, direction = c(1, -1 / 5))$cluster, grid$j), 1)
  expect_equal(ari(lineclust(x, direction = c(1 / 3, 1))$cluster, grid$i), 1)
})

test_that("flats hold the direction in any number of columns, with any given noise", {
  set.seed(3)
  for (p in c(2, 3, 10)) {
    x <- outer(stats::runif(120, 0, 5), 1:p) + stats::rnorm(120 * p, 0, 0.1)
    x[1:60, 1] <- x[1:60, 1] + 3
    for (sigma in list(NULL, c(0.1, rep(0.2, p - 1)))) {
      fit <- lineclust(x, k = 2, direction = 1:p, sigma = sigma)
      expect_near(unlist(fit$basis), rep(1:p, 2) / sqrt(sum((1:p)^2)), 1e-10)
    }
  }
  walls <- lineclust(known_planes(), k = 2, dim = 2, direction = c(1, 2, 0))
  expect_near(coef(walls, "normal")[, -1] %*% c(1, 2, 0), c(0, 0), 1e-10)
})

test_that("a regression on several terms that holds a direction is lm() under that condition", {
  set.seed(4)
  d <- lines_of(rbind(c(1, 2, -1)))
  fit <- regress(y ~ a + b, d, k = 1, outliers = FALSE, direction = c(a = 1, y = 1, b = 1))
  known <- stats::lm(I(y - b) ~ I(a - b), d)
  expect_near(coef(fit), c(coef(known), 1 - coef(known)[2]), 1e-8)
  expect_near(vcov(fit)[1:2, 1:2], vcov(known), 1e-8)
  expect_equal(attr(logLik(fit), "df"), attr(logLik(known), "df"))
})

test_that("y ~ 1 with one level is lm(), and with more ignores the order of the rows", {
  set.seed(5)
  d <- data.frame(y = stats::rnorm(150, c(0, 0, 6), 0.5))
  one <- lineclust(y ~ 1, d, k = 1, outliers = FALSE)
  known <- stats::lm(y ~ 1, d)
  expect_near(confint(one), confint(known), 1e-8)
  expect_equal(c(logLik(one), attr(logLik(one), "df")), c(logLik(known), 2))

  fit <- lineclust(y ~ 1, d)
  expect_identical(dimnames(coef(fit)), list(c("1", "2"), "intercept"))
  expect_near(coef(fit), tapply(d$y, d$y > 3, mean), 0.01)
  expect_equal(coef(lineclust(sort(y) ~ 1, d)), coef(fit))
  expect_identical(predict(fit, data.frame(y = c(6, 0, 100))), c(2L, 1L, 0L))
  expect_named(simulate(fit)[[1]], c("y", ".cluster"))
  expect_output(print(fit), "2 levels in 150 points")
  expect_gt(length(page_drawn(plot(fit))), 0)
})

test_that("anova() takes a given direction, or levels, as the simpler model", {
  set.seed(6)
  d <- lines_of(bands_of()[1:2, ], n = 30)
  free <- lineclust(y ~ a, d, k = 2, noise = "response", parallel = TRUE)
  expect_equal(anova(free, lineclust(y ~ 1, d, k = 2), times = 3)$`Pr(>LR)`[2], 1 / 4)
  given <- lineclust(y ~ a, d, k = 2, direction = c(1, 0.7))
  expect_equal(diff(anova(given, update(free, noise = "all"), times = 1)$k), 0)
  expect_refusal(anova(given, update(given, direction = c(1, 1))), "each allow something")
})

test_that("a direction is refused if it is not one, or cannot hold", {
  set.seed(7)
  d <- lines_of(bands_of(2))
  for (bad in list(c(0, 0), c(1, NA), 1:3, "up")) {
    expect_refusal(lineclust(y ~ a, d, direction = bad), "`direction` must be 2 finite numbers")
  }
  expect_refusal(regress(y ~ a, d, direction = 0:1), "cannot be vertical")
  expect_refusal(lineclust(y ~ a - 1, d, direction = 1:2), "cannot go with `through`")
  expect_refusal(lineclust(y ~ a + b, d, direction = 1:3, parallel = ~b), "formula for `parallel`")
  expect_refusal(lineclust(cbind(d$a, 1, d$y), direction = 1:3), "Column 2 is constant")
  expect_refusal(lineclust(y ~ 1, d, direction = 1:2), "no slope")
  expect_refusal(lineclust(y ~ 1, d, noise = "all"), "only a regression")
  expect_refusal(lineclust(y ~ 0, d), "needs terms")
})
