# Scenes for the tests of regressions, and of what a user knows beforehand.

regress <- function(formula, data, ...) lineclust(formula, data, ..., noise = "response")

# One group for each row of `coefficients`: an intercept, and slopes on `a` and perhaps `b`. The
# predictors are even on [1, 5], and are noisy too unless `noise` is "response".
lines_of <- function(coefficients, n = 60, sd = 0.1, noise = "response") {
  z <- rep(seq_len(nrow(coefficients)), each = n)
  p <- ncol(coefficients) - 1
  x <- matrix(stats::runif(length(z) * p, 1, 5), ncol = p, dimnames = list(NULL, letters[1:p]))
  y <- rowSums(cbind(1, x) * coefficients[z, , drop = FALSE]) + stats::rnorm(length(z), 0, sd)
  if (noise == "all") x <- x + stats::rnorm(length(x), 0, sd)
  data.frame(x, y, z)
}

# Three lines, or planes, through the point at which the predictors are 0 and y is 2.
fan_of <- function(p = 1) cbind(2, c(-1, 0.3, 1.5), if (p == 2) c(-0.8, 0.2, 0.9))

bands_of <- function(p = 1) cbind(c(0, 2, 4), 0.7, if (p == 2) -0.4)

formula_of <- function(p) if (p == 1) y ~ a else y ~ a + b

# Calls `test(noise, p)` for lines and for planes, in both noise models.
for_each_model <- function(test) {
  for (noise in c("response", "all")) for (p in 1:2) test(noise, p)
}

# The line that holds most of each true group.
lines_for <- function(fit, z) {
  unname(apply(table(z, factor(fit$cluster, seq_len(fit$k))), 1, which.max))
}

matched_coef <- function(fit, z) unname(coef(fit)[lines_for(fit, z), , drop = FALSE])

# The predictor `b` plays no part.
two_regressions <- function(...) {
  d <- lines_of(rbind(c(1, 2, 0), c(20, -1, 0)), n = 100, sd = 0.5)
  regress(y ~ a + b, d, k = 2, ...)
}
