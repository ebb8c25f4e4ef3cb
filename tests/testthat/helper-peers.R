# Two examples, with the code that fits them in other packages and what it gave. The results are
# kept so that lineclust is compared with them where those packages are absent.

# A line and a parabola, with two rows for each `id`.
line_and_parabola <- function() {
  withr::local_seed(1)
  d <- data.frame(x = stats::runif(200, 0, 10), class = rep(1:2, each = 100), id = gl(100, 2))
  d$y <- ifelse(d$class == 1, 5 * d$x, 15 + 10 * d$x - d$x^2) + stats::rnorm(200, 0, 3)
  d
}

parabola_formulas <- c(alone = y ~ x + I(x^2), grouped = y ~ x + I(x^2) | id)

run_flexmix <- function(formula) {
  d <- line_and_parabola()
  peer <- flexmix::flexmix(formula, d, cluster = d$class, control = list(tolerance = 1e-10))
  list(
    coefficients = as.vector(flexmix::parameters(peer)[1:3, ]),
    errors = unname(sqrt(diag(flexmix::refit(peer)@vcov))[c(1:3, 5:7)]),
    log_likelihood = peer@logLik
  )
}

# lattice's `ethanol` has the rows that mixtools calls `NOdata`.
run_mixtools <- function() {
  withr::local_seed(100)
  d <- lattice::ethanol
  utils::capture.output(peer <- mixtools::regmixEM(d$E, d$NOx, epsilon = 1e-6))
  list(coefficients = as.vector(peer$beta[, order(peer$beta[1, ])]), log_likelihood = peer$loglik)
}

# From run_flexmix(), with flexmix 2.3-18.
flexmix_results <- list(
  alone = list(
    coefficients = c(0.55753, 4.71609, 0.0282457, 14.942, 10.1392, -1.00793),
    errors = c(1.15875, 0.500092, 0.0465546, 1.18382, 0.502275, 0.0458374),
    log_likelihood = -611.8677
  ),
  grouped = list(
    coefficients = c(0.463714, 4.70503, 0.0296369, 15.1435, 9.95228, -0.99243),
    errors = c(1.00022, 0.445901, 0.0427715, 1.0766, 0.467291, 0.0438409),
    log_likelihood = -565.4451
  )
)

# From run_mixtools(), with mixtools 2.0.0.
mixtools_result <- list(
  coefficients = c(0.564984, 0.0850243, 1.24708, -0.0830024), log_likelihood = 122.0384
)
