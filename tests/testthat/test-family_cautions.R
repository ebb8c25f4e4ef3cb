set.seed(1)

test_that("too few trials do not identify a mixture, unless groups join them", {
  d <- two_classes(100)
  d$event <- rbinom(100, 1, plogis(d$x - 1))
  said <- function(...) cautions_of(..., data = d, family = binomial)
  expect_caution(said(event ~ x, k = 1:2), "not identified by single responses")
  expect_caution(said(cbind(event, 2 - event) ~ x, k = 2), "at most 2 trials")
  expect_no_caution(said(event ~ x, k = 1), "not identified")
  expect_no_caution(said(event ~ x | id, k = 2), "not identified by")
})

test_that("lines that are the same, or that only the shares pair up, are not identified", {
  # These counts vary less than one Poisson line's, so a second adds nothing.
  even <- cautions_of(y ~ 1, data.frame(y = rep(4:6, 20)), k = 2, family = poisson)
  expect_caution(even, "Lines 1, 2 are the same")
  expect_caution(even, "holds no row")
  said <- function(...) cautions_of(breaks ~ tension, warpbreaks, k = 2, family = poisson, ...)
  expect_caution(said(), "take too few values")
  expect_no_caution(said(parallel = TRUE), "not identified")
})

test_that("a line on tied values has collapsed, and one on a few rows is named", {
  d <- two_classes(100)
  said <- function(formula, family) cautions_of(formula, d, k = 2, family = family)
  expect_caution(said(ifelse(z == 1, -9, level) ~ x, gaussian), "collapsed")
  expect_no_caution(said(level ~ x, gaussian), "collapsed|few rows")
  expect_caution(said(c(500, 520, 510, rep(5, 97)) ~ 1, poisson), "Line 2 rests on a few rows")
})

test_that("separation is named, and a steep line is not taken for it", {
  d <- two_classes(100)
  said <- function(formula, family, k = 1, ...) cautions_of(formula, d, k = k, family = family, ...)
  expect_caution(said(x > 1 ~ x, binomial), "separates")
  expect_caution(said(y * (z == 1) ~ x + factor(z), poisson), "separates")
  d$steep <- rbinom(100, 200, plogis(25 * (d$x - 1)))
  expect_no_caution(said(cbind(steep, 200 - steep) ~ x, binomial), "separates")
  d$apart <- rpois(100, c(2, 40)[d$z])
  expect_caution(said(apart ~ 1, poisson, 2, membership = ~ factor(z)), "separated by")
  expect_no_caution(said(apart ~ 1, poisson, 2, membership = ~w), "separated by")
})

test_that("one line's overdispersion is Pearson's", {
  known <- summary(glm(breaks ~ wool, quasipoisson, warpbreaks))$dispersion
  said <- cautions_of(breaks ~ wool, warpbreaks, k = 1, family = poisson)
  expect_caution(said, paste0("overdispersed, by a factor of ", signif(known, 2), "\\."))
})

test_that("the one wide line is that of glm.nb()", {
  skip_if_not_installed("MASS")
  fit <- check_fit(count_lines(Days ~ Eth + Sex, MASS::quine, k = 2))
  known <- logLik(MASS::glm.nb(Days ~ Eth + Sex, MASS::quine))
  wide <- one_wide_line(fit, own_rows(fit))
  expect_near(wide$log_likelihood, known, 0.01)
  expect_equal(wide$parameters, attr(known, "df"))
})

test_that("overdispersion is found in one wide class, and seldom in true mixtures", {
  is_named <- function(formula, family) {
    said <- cautions_of(formula, two_classes(), k = 1:2, family = family)
    any(grepl("overdispersed", said))
  }
  expect_gte(rate_of(6, is_named(rnbinom(200, 2, mu = exp(1 + x)) ~ x, poisson)), 0.8)
  wide_shares <- function(n) (\(hits) cbind(hits, n - hits))(rbinom(200, n, rbeta(200, 3, 3)))
  expect_gte(rate_of(6, is_named(wide_shares(n) ~ x, binomial)), 0.6)
  expect_lte(rate_of(8, is_named(y ~ x, poisson)), 0.25)
})
