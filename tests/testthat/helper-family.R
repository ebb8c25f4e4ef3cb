# Data and checks for the mixtures of `family`.

# Two lines that cross on the scale of the link, with a response of each kind and spare columns.
two_classes <- function(n = 200) {
  d <- data.frame(x = stats::runif(n, 0, 2), z = rep_len(1:2, n), w = stats::rnorm(n))
  d$id <- (seq_len(n) - 1) %% (n / 5)
  d$years <- stats::runif(n, 0.5, 3)
  d$n <- 10 + stats::rpois(n, 20)
  predictor <- c(0.5, 3)[d$z] + c(1.2, -0.8)[d$z] * d$x
  d$y <- stats::rpois(n, exp(predictor))
  d$events <- stats::rpois(n, d$years * exp(predictor))
  d$hits <- stats::rbinom(n, d$n, stats::plogis(predictor - 2))
  d$level <- stats::rnorm(n, predictor, 0.2)
  d
}

count_lines <- function(formula, data, ...) lineclust(formula, data, ..., family = poisson)

# n x k: each line's linear predictor, from the coefficients of a fit on `x`.
predictors_on_x <- function(fit, d) cbind(1, d$x) %*% t(coef(fit))

shares_of <- function(fit) predict(fit, type = "share")

# What fixtures/format-4-family.rds holds, after base::set.seed(1). It is never written again.
family_fits_of_every_kind <- function() {
  d <- two_classes(60)
  d$events[3] <- NA
  list(
    rates = count_lines(events ~ x + offset(log(years)), d),
    groups = count_lines(y ~ x + w | id, d, k = 2, parallel = ~w),
    levels = count_lines(y ~ 1, d, k = 2, weights = rep(1:2, 30)),
    trials = lineclust(cbind(hits, n - hits) ~ x, d, k = 2, family = binomial("probit")),
    shares = lineclust(hits / n ~ x, d, k = 2, weights = d$n, membership = ~w, family = binomial),
    normal = lineclust(d[c("x", "level")], labels = c("up", rep(NA, 59)), family = gaussian),
    deming = lineclust(d[c("x", "level")], k = 2, noise = c(1, 2))
  )
}
