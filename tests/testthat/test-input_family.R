each_family <- function() {
  unlist(recursive = FALSE, lapply(names(family_links), function(name) {
    lapply(family_links[[name]], function(link) check_family(list(name = name, link = link)))
  }))
}

test_that("a family is read from a function, a call, a name or itself", {
  plain <- check_family(poisson)
  expect_identical(plain[c("name", "link")], list(name = "poisson", link = "log"))
  for (same in list(poisson(), "poisson", plain)) expect_identical(check_family(same), plain)
  expect_identical(family_object(check_family(binomial("probit")))$linkinv(1), pnorm(1))
  expect_null(check_family(NULL))
})

test_that("other families and links are refused by name", {
  for (bad in list(Gamma, quasipoisson(), "normal", 3, list(), NA, c("poisson", "binomial"))) {
    expect_error(check_family(bad), "gaussian, poisson or binomial", class = "lineclust_error")
  }
  expect_error(check_family(poisson(power(1 / 3))), "link", class = "lineclust_error")
  expect_error(check_family(mean), "family", class = "lineclust_error")
})

test_that("a binomial response is read as glm() reads it", {
  read <- function(...) family_response(..., family = check_family(binomial))
  single <- list(response = c(0, 1, 1, NA), trials = rep(1, 4), weights = NULL)
  for (y in list(c(0, 1, 1, NA), c(FALSE, TRUE, TRUE, NA), factor(c("a", "b", "c", NA)))) {
    expect_identical(read(y), single)
  }
  several <- list(response = c(0.25, 1, 0), trials = c(4, 2, 0), weights = NULL)
  expect_identical(read(cbind(c(1, 2, 0), c(3, 0, 0))), several)
  expect_identical(read(c(0.25, 1, 0), weights = c(4, 2, 0)), several)
  expect_identical(read(c(0, 1), weights = c(2, 3))$weights, c(2, 3))
})

test_that("a response outside the family's range is refused with its row", {
  refused <- function(y, family, text) {
    expect_error(family_response(y, check_family(family)), text, class = "lineclust_error")
  }
  refused(c(1, -1), poisson, "row 2 holds -1")
  refused(c(1, NA, 2.5), poisson, "row 3 holds 2.5")
  refused(c(1, Inf), poisson, "row 2")
  refused(c(1, Inf), gaussian, "row 2")
  refused(factor(1:2), poisson, "one column of numbers")
  refused(cbind(1:2, 1:2), gaussian, "one column of numbers")
  refused(c(0, 2), binomial, "row 2 holds 2")
  refused(c(0, 0.5), binomial, "`weights`")
  refused(cbind(1:2, c(1, -1)), binomial, "row 2 holds -1")
  refused(c("a", "b"), binomial, "a factor")
})

test_that("the core's densities and scoring steps are those of stats", {
  trials <- c(1, 4, 10, 300, 7)
  mean <- c(0.03, 0.2, 0.5, 0.7, 0.98)
  for (family in each_family()) {
    glm <- family_object(family)
    n <- if (family$name == "binomial") trials else 1
    y <- c(1, 0, 3, 200, 7) / n
    eta <- glm$linkfun(mean)
    rows <- cpp_family_rows(family$codes, y, trials, eta)
    expect_equal(rows$mean, mean)
    expect_equal(rows$log_density, switch(family$name,
      gaussian = dnorm(y, mean, log = TRUE),
      poisson = dpois(y, mean, log = TRUE),
      binomial = dbinom(round(y * n), n, mean, log = TRUE)
    ))
    expect_equal(rows$deviance, glm$dev.resids(y, mean, n))
    expect_equal(rows$residuals, (y - mean) / glm$mu.eta(eta))
    expect_equal(rows$weights, n * glm$mu.eta(eta)^2 / glm$variance(mean))
    if (family$name == "binomial") expect_equal(rows$start, glm$linkfun((n * y + 0.5) / (n + 1)))
    if (family$name == "poisson") expect_equal(rows$start, glm$linkfun(y + 0.1))
  }
})

test_that("every finite predictor gives finite values", {
  eta <- rep(c(-1e6, -800, -40, -1, 0, 1, 40, 800, 1e6), 2)
  for (family in each_family()) {
    rows <- cpp_family_rows(family$codes, rep(0:1, each = 9), double(), eta)
    expect_true(all(is.finite(unlist(rows)), rows$weights >= 0, rows$log_density < 1e-9))
  }
})

test_that("draws follow the family's distribution", {
  withr::local_seed(1)
  count <- 20000
  # By the inequality of Dvoretzky, Kiefer and Wolfowitz, a gap of 0.02 has a chance of 2e-7.
  gap <- function(drawn, below, ...) max(abs(ecdf(drawn)(drawn) - below(drawn, ...)))
  draw <- function(family, mean, trials = 1) {
    cpp_family_draw(check_family(family)$codes, rep(mean, count), rep(trials, count), 2)
  }
  expect_lt(gap(draw(gaussian, 3), pnorm, 3, 2), 0.02)
  for (mean in c(0.2, 17, 1e6)) expect_lt(gap(draw(poisson, mean), ppois, mean), 0.02)
  for (n in c(1, 17, 1e6)) expect_lt(gap(round(n * draw(binomial, 0.3, n)), pbinom, n, 0.3), 0.02)
})
