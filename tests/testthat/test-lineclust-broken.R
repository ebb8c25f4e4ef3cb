set.seed(1)

test_that("an exact broken line is found exactly, with a break between two values of x", {
  x <- 1:30
  fit <- along_x(data.frame(x, y = drop(3 + 2 * x + hinges(x, c(6.5, 20)) %*% c(12, -30))))
  expect_equal(breaks_of(fit), c(6.5, 20))
  expect_equal(unname(coef(fit)), cbind(c(3, 3 - 12 * 6.5, 3 - 12 * 6.5 + 600), c(2, 14, -16)))
})

test_that("one break is the least squares one, among all places and with ties", {
  for (slopes in list(c(NA, NA), c(NA, 0), c(1, NA))) {
    d <- data.frame(x = sample(rep(1:12, 3)), w = sample(1:3, 36, TRUE))
    d$y <- pmin(d$x, 7.3) + rnorm(36)
    squares <- function(at) {
      ramps <- cbind(pmin(d$x, at), pmax(d$x - at, 0))
      known <- drop(ramps %*% replace(slopes, is.na(slopes), 0))
      sum(d$w * lm.wfit(cbind(1, ramps[, is.na(slopes)]), d$y - known, d$w)$residuals^2)
    }
    fit <- along_x(d, slopes = slopes, family = gaussian, weights = w)
    expect_equal(deviance(fit), squares(breaks_of(fit)))
    expect_lte(deviance(fit), min(vapply(seq(2, 11, 0.05), squares, 1)) + 1e-8)
    expect_identical(unname(coef(fit)[!is.na(slopes), "slope"]), as.double(na.omit(slopes)))
  }
})

test_that("one break is the best also among many rows, where the search skips places", {
  d <- hockey_stick(600, slope = 0)
  squares <- vapply(d$x[2:599], function(at) {
    sum(.lm.fit(cbind(1, hinges(d$x, c(0, at))), d$y)$residuals^2)
  }, 1)
  expect_lte(deviance(along_x(d, k = 2, family = gaussian)), min(squares) + 1e-8)
})

test_that("three breaks fit at least as well as segmented's, nearly always", {
  skip_if_not_installed("segmented")
  expect_gte(rate_of(6, {
    d <- data.frame(x = runif(120))
    d$y <- drop(hinges(d$x, c(0, 0.25, 0.5, 0.7)) %*% c(10, -20, 25, -20)) + rnorm(120)
    peer <- tryCatch(
      deviance(suppressWarnings(segmented::segmented(lm(y ~ x, d), npsi = 3))),
      error = function(e) Inf
    )
    deviance(along_x(d, k = 4, family = gaussian)) <= peer * (1 + 1e-6)
  }), 5 / 6)
})

test_that("jumps are those of strucchange's exact search, nearly always", {
  skip_if_not_installed("strucchange")
  expect_gte(rate_of(6, {
    d <- data.frame(x = 1:50, y = rep(c(0, 2, -1), c(15, 20, 15)) + rnorm(50))
    peer <- strucchange::breakpoints(y ~ x, data = d, h = 3, breaks = 2)
    fit <- along_x(d, k = 3, joined = FALSE, family = gaussian)
    deviance(fit) <= strucchange::breakpoints(peer, breaks = 2)$RSS * (1 + 1e-8)
  }), 5 / 6)
})

test_that("at its breaks a family's fit is that of glm(), and no break on a grid is better", {
  d <- data.frame(x = runif(150, 0, 10), w = rnorm(150), exposure = runif(150, 1, 3))
  eta <- 0.5 * pmax(d$x - 5, 0) + 0.3 * d$w
  d$count <- rpois(150, 3 * d$exposure * exp(eta))
  d$hits <- rbinom(150, 30, pnorm(eta - 1))
  d$size <- exp(eta) + rnorm(150, 0, 0.1)
  cases <- list(
    list(count ~ x + w + offset(log(exposure)), poisson()),
    list(cbind(hits, 30 - hits) ~ x + w, binomial("probit")),
    list(pmax(size, 0.1) ~ x + w, gaussian("log"))
  )
  for (case in cases) {
    fit <- lineclust(case[[1]], d, along = ~x, k = 2, family = case[[2]])
    peer_at <- function(at) {
      glm(update(case[[1]], ~ . + hinge), case[[2]], transform(d, hinge = pmax(x - at, 0)))
    }
    peer <- peer_at(breaks_of(fit))
    expect_equal(fitted(fit), unname(fitted(peer)), tolerance = 1e-4)
    expect_equal(as.double(logLik(fit)), as.double(logLik(peer)), tolerance = 1e-6)
    expect_equal(attr(logLik(fit), "df"), attr(logLik(peer), "df") + 1)
    grid <- vapply(seq(4, 6, 0.25), function(at) deviance(peer_at(at)), 1)
    expect_lte(deviance(fit), min(grid) + 1e-4)
  }
})

test_that("the shift in a rate of counts is the best of all cuts", {
  d <- data.frame(x = 1:80, y = rpois(80, rep(c(1, 8), c(30, 50))))
  logs <- vapply(1:79, function(cut) sum(dpois(d$y, ave(d$y, d$x > cut), log = TRUE)), 1)
  fit <- along_x(d, formula = y ~ 1, family = poisson, k = 2)
  expect_identical(breaks_of(fit), which.max(logs) + 0.5)
})

test_that("serial noise gives the generalised least squares fit and the likelihood of arima()", {
  d <- hockey_stick(400, serial_noise(400))
  fit <- along_x(d, k = 2, outliers = FALSE)
  noise <- summary(fit)$noise
  skip_if(noise[["tails"]] < Inf || noise[["sd.first"]] != noise[["sd.last"]], "a trait by chance")
  peer <- arima(d$y, c(1, 0, 0), xreg = hinges(d$x, c(0, breaks_of(fit))), method = "ML")
  expect_near(noise[["serial"]], coef(peer)[1], 0.01)
  expect_near(coef(fit)[, "slope"], cumsum(coef(peer)[3:4]), 0.02)
  expect_near(logLik(fit), peer$loglik, 0.02)
})

test_that("noise of many kinds makes no false break, and hides no true one", {
  noises <- list(
    plain = rnorm, serial = serial_noise, heavy = function(n) rt(n, 3) / 1.5,
    spiked = function(n) rnorm(n) + 15 * rbinom(n, 1, 0.04),
    widening = function(n) rnorm(n, 0, seq(0.2, 2, length.out = n)),
    stepped = function(n) rnorm(n, 0, ifelse(seq_len(n) > 0.8 * n, 2, 0.3)),
    rounded = function(n) round(rnorm(n, 0, 0.7))
  )
  for (noise in noises) {
    expect_gte(rate_of(25, along_x(hockey_stick(200, noise(200), slope = 0))$k == 1), 0.8)
    expect_gte(rate_of(25, along_x(hockey_stick(200, noise(200)))$k == 2), 0.8)
  }
})

test_that("each trait of the noise is found and measured", {
  noise_of <- function(noise) summary(along_x(hockey_stick(3000, noise), k = 2))$noise
  expect_near(noise_of(serial_noise(3000))[c("serial", "sd.first")], c(0.6, 1), 0.2)
  expect_lte(noise_of(rt(3000, 3))[["tails"]], 5)
  expect_near(noise_of(rnorm(3000, 0, seq(3, 1, length.out = 3000)))[1:2], c(3, 1), 0.4)
  expect_near(noise_of(rnorm(3000, 0, rep(c(1, 3), c(1000, 2000))))[1:2], c(1, 3), 0.25)
})

test_that("noise that the rows at one x share makes no break, and gives the fit of lme()", {
  with_term <- function() {
    d <- data.frame(x = rep(1:60, 5), w = rnorm(300))
    cbind(d, y = d$x / 10 + d$w + rnorm(60)[d$x] + runif(300, -1, 1), site = factor(d$x))
  }
  expect_gte(rate_of(20, along_x(with_term(), formula = y ~ x + w)$k == 1), 0.75)
  skip_if_not_installed("nlme")
  expect_gte(rate_of(5, {
    d <- with_term()
    fit <- along_x(d, formula = y ~ x + w, k = 1)
    peer <- nlme::lme(y ~ x + w, d, ~ 1 | site, method = "ML")
    errors <- sqrt(diag(vcov(peer)))
    abs(logLik(fit) - logLik(peer)) < 1 && all(abs(coef(fit) - nlme::fixef(peer)) < errors / 4) &&
      all(abs(log(sqrt(diag(vcov(fit))) / errors)) < 0.2)
  }), 0.6)
})

test_that("spikes are outliers and have no say, however wild, unless outliers are ruled out", {
  d <- hockey_stick(noise = runif(100, -1, 1))
  spikes <- c(1, 30, 61, 100)
  d$y[spikes] <- c(50, -1e12, 1e200, -40)
  fit <- along_x(d, k = 2)
  expect_identical(which(fit$cluster == 0), as.integer(spikes))
  expect_near(fitted(fit), 20 * pmax(d$x - 0.6, 0), 1)
  d$y[spikes] <- 30
  expect_gt(min(along_x(d, k = 2, outliers = FALSE)$cluster), 0)
})

test_that("a cluster of spikes among others is seldom a level of its own", {
  expect_gte(rate_of(20, {
    y <- 3 * (1:200 > 60) + rnorm(200)
    spikes <- c(sample(140, 20), 150:152)
    y[spikes] <- y[spikes] + c(runif(20, 5, 15), 6, 10, 14)
    along_x(data.frame(x = 1:200, y), formula = y ~ 1)$k == 2
  }), 0.7)
})

test_that("noisy rows after a long exact plateau are a line, and no outliers", {
  x <- 1:200
  fit <- along_x(data.frame(x, y = ifelse(x > 160, x - 160 + rnorm(200), 0)), k = 2)
  expect_near(breaks_of(fit), 160, 3)
  expect_gt(fit$size[2], 30)
})

test_that("dozens of breaks and a short pulse are found, also in many rows", {
  x <- seq_len(4e4) / 4e4
  fit <- along_x(data.frame(x, y = 600 * abs(x * 15 - round(x * 15)) / 30 + rnorm(4e4)))
  expect_near(fit$k, 30, 1.5)
  expect_lt(max(vapply(1:29 / 30, function(at) min(abs(breaks_of(fit) - at)), 1)), 0.002)
  pulse <- data.frame(x = 1:1000, y = 8 * (1:1000 %in% 501:510) + runif(1000, -1, 1))
  expect_identical(setdiff(c(500.5, 510.5), breaks_of(along_x(pulse, formula = y ~ 1))), double())
})

test_that("the fit does not depend on the order or the units of the rows, or on the seed", {
  d <- transform(hockey_stick(150, serial_noise(150)), x = round(x, 2))
  state <- .Random.seed
  fit <- along_x(d, k = 3)
  expect_identical(.Random.seed, state)
  order <- sample(150)
  shuffled <- along_x(d[order, ], k = 3)
  expect_identical(coef(shuffled), coef(fit))
  expect_identical(shuffled$cluster, fit$cluster[order])
  scaled <- along_x(transform(d, x = 1e6 + 100 * x, y = 1e-30 * (y + 1e4 * x)), k = 2)
  expect_near((breaks_of(scaled) - 1e6) / 100, breaks_of(along_x(d, k = 2)), 1e-3)
})

test_that("a weight is a count, and a row of weight 0 is only labelled", {
  d <- cbind(hockey_stick(60), w = rep(0:2, 20))
  weighted <- along_x(d, k = 2, weights = 3 * w, family = gaussian)
  repeated <- along_x(d[rep(1:60, 3 * d$w), ], k = 2, family = gaussian)
  expect_equal(confint(weighted), confint(repeated))
  expect_equal(logLik(weighted), logLik(repeated))
  expect_identical(weighted$cluster, 1L + (d$x > breaks_of(weighted)))
  expect_identical(nobs(weighted), 40L)
})

test_that("k is among those given, and the criterion has the one that the data show", {
  d <- hockey_stick(200, runif(200, -0.5, 0.5))
  for (k in list(1, 9, 4:5, 100)) expect_true(along_x(d, k = k)$k %in% k)
  table <- along_x(d, k = 1)$criterion
  expect_equal(sum(table$probability), 1)
  expect_lt(table$probability[table$k == 1], 1e-6)
  steps <- data.frame(x = 1:60, y = rep(c(0, 9, 0, 9), each = 15) + runif(60))
  expect_warning(along_x(steps, formula = y ~ 1, k = 1:2), "ceiling", class = "lineclust_warning")
})

test_that("the least data give a fit that prints", {
  cases <- list(
    along_x(data.frame(x = 1:2, y = c(1, 3))),
    along_x(data.frame(x = 1:4, y = c(1, 0, 0, 2)), k = 2),
    along_x(data.frame(x = 1:30, y = 5)), along_x(data.frame(x = 7, y = 1), formula = y ~ 1),
    along_x(data.frame(x = 1:30, y = 0), family = poisson)
  )
  expect_identical(vapply(cases, `[[`, 1L, "k"), c(1L, 2L, 1L, 1L, 1L))
  for (fit in cases) {
    expect_near(residuals(fit), double(fit$n), 1e-6)
    expect_output(print(summary(fit)), "along x")
  }
})

test_that("a time limit stops a long fit, as Ctrl-C does", {
  d <- data.frame(x = 1:3e5, y = rnorm(3e5))
  withr::defer(setTimeLimit())
  error <- tryCatch(
    {
      setTimeLimit(elapsed = 0.3, transient = TRUE)
      along_x(d, k = 900)
    },
    error = identity
  )
  expect_true(is_time_limit(error))
})
