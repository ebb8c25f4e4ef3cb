# Data on broken lines, and their fits by definition.

hinges <- function(x, breaks) outer(x, breaks, function(x, at) pmax(x - at, 0))

# Level until 0.6, and then rising.
hockey_stick <- function(n = 100, noise = stats::rnorm(n), slope = 20) {
  x <- seq_len(n) / n
  data.frame(x, y = slope * pmax(x - 0.6, 0) + noise)
}

serial_noise <- function(n, correlation = 0.6) {
  as.vector(stats::arima.sim(list(ar = correlation), n, sd = sqrt(1 - correlation^2)))
}

along_x <- function(data, ..., formula = y ~ x) lineclust(formula, data, along = ~x, ...)

breaks_of <- function(fit) unname(coef(fit, "breaks"))

# What fixtures/format-4-broken.rds holds, after set.seed(1). It is never written again.
broken_fits_of_every_kind <- function() {
  d <- hockey_stick(60, serial_noise(60, 0.8))
  d <- cbind(d, w = stats::rnorm(60), day = as.Date("2024-01-01") + 1:60)
  d$count <- stats::rpois(60, ifelse(d$x > 0.5, 9, 2))
  d$y[c(7, 20)] <- c(40, NA)
  list(
    joined = along_x(d, formula = y ~ x + w),
    plateau = along_x(d, slopes = c(0, NA), weights = rep(1:2, 30)),
    counts = lineclust(count ~ 1, d, along = ~day, family = stats::poisson),
    shares = along_x(d, formula = cbind(count, 20) ~ x, family = stats::binomial, joined = FALSE)
  )
}

saved_broken_case <- function(fit) {
  list(
    fit = fit, coef = coef(fit), breaks = stats::confint(fit, "breaks"), vcov = stats::vcov(fit),
    means = predict(fit, interval = "confidence"), log_likelihood = logLik(fit)
  )
}
