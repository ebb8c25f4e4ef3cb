# The mixtures of `family` beside flexmix, on one thread: see docs/regression.md.
# Usage, from the package's root:
#   Rscript bench/families.R [likelihood] [speed] [coverage]
library(lineclust)
source("bench/measures.R")
options(lineclust.threads = 1)

processor_seconds <- function(code) sum(system.time(code, gcFirst = FALSE)[1:2])

of_flexmix <- function(name) {
  get(utils::data(list = name, package = "flexmix", envir = environment()))
}

# R compiles a function when it is called again, which is no part of a fit's time.
for (run in 1:3) lineclust(breaks ~ wool, warpbreaks, k = 2, family = poisson)

# With `minprior = 0` flexmix keeps small classes, and so fits the same model.
run_flexmix <- function(formula, data, k, family, starts) {
  flexmix::stepFlexmix(formula,
    data = data, k = k, nrep = starts, verbose = FALSE, control = list(minprior = 0),
    model = flexmix::FLXMRglm(family = family)
  )
}

# The likelihood that a fit of flexmix reaches when it is run on to convergence.
converged <- function(peer, formula, data, family) {
  flexmix::flexmix(formula, data,
    cluster = flexmix::posterior(peer), model = flexmix::FLXMRglm(family = family),
    control = list(minprior = 0, tolerance = 1e-10, iter.max = 2000)
  )@logLik
}

likelihood <- function() {
  cases <- list(
    NPreg = list(yn ~ x + I(x^2), of_flexmix("NPreg"), 2, "gaussian"),
    whiteside = list(Gas ~ Temp, MASS::whiteside, 2, "gaussian"),
    NPreg = list(yp ~ x, of_flexmix("NPreg"), 2, "poisson"),
    bioChemists = list(art ~ fem + ment, of_flexmix("bioChemists"), 2, "poisson"),
    patent = list(Patents ~ lgRD, of_flexmix("patent"), 3, "poisson"),
    quine = list(Days ~ Eth + Sex, MASS::quine, 4, "poisson"),
    quine = list(Days ~ Eth + Sex + Age + Lrn, MASS::quine, 3, "poisson"),
    epil = list(y ~ log(base) | subject, MASS::epil, 4, "poisson"),
    betablocker = list(
      cbind(Deaths, Total - Deaths) ~ Treatment | Center, of_flexmix("betablocker"), 3, "binomial"
    ),
    esoph = list(cbind(ncases, ncontrols) ~ as.integer(agegp), esoph, 3, "binomial")
  )
  show_table(digits = 2, do.call(rbind, Map(function(name, case) {
    names(case) <- c("formula", "data", "k", "family")
    own <- processor_seconds(fit <- unaided(case$formula, case$data, case$k, family = case$family))
    other <- processor_seconds(peer <- do.call(run_flexmix, c(case, starts = 20)))
    best <- converged(peer, case$formula, case$data, case$family)
    formula <- gsub("|", "\\|", deparse1(case$formula), fixed = TRUE)
    data.frame(
      Data = name, Formula = paste0("`", formula, "`"),
      Family = case$family, k = case$k, `Log likelihood` = sprintf("%.3f", logLik(fit)),
      `flexmix's` = sprintf("%.3f", best), Seconds = own, `flexmix's seconds` = other,
      check.names = FALSE
    )
  }, names(cases), cases)))
}

# Two lines that cross on the scale of each family's link, with these slopes.
true_slopes <- c(1.2, -0.8)
crossing <- function(n, family) {
  data <- data.frame(x = runif(n, 0, 2), z = sample(2, n, replace = TRUE))
  predictor <- c(0.5, 3)[data$z] + true_slopes[data$z] * data$x
  data$y <- switch(family,
    gaussian = rnorm(n, predictor, 0.3),
    poisson = rpois(n, exp(predictor)),
    binomial = {
      successes <- rbinom(n, 30, plogis(predictor - 2))
      cbind(successes, 30 - successes)
    }
  )
  data
}

speed <- function() {
  show_table(digits = 2, do.call(rbind, lapply(10^(3:5), function(n) {
    data <- crossing(n, "poisson")
    own <- processor_seconds(fit <- lineclust(y ~ x, data, k = 2, family = poisson))
    other <- processor_seconds(peer <- run_flexmix(y ~ x, data, 2, "poisson", starts = 3))
    data.frame(
      Rows = n, Seconds = own, `flexmix's seconds` = other, `Times faster` = other / own,
      `Log likelihood above flexmix's` = as.double(logLik(fit)) - peer@logLik,
      `Seconds with k chosen` = processor_seconds(lineclust(y ~ x, data, family = poisson)),
      check.names = FALSE
    )
  })))
}

coverage <- function() {
  families <- c("gaussian", "poisson", "binomial")
  covered <- vapply(families, function(family) {
    100 * average(300, function() {
      fit <- lineclust(y ~ x, crossing(300, family), k = 2, family = family)
      limits <- confint(fit, "slope")[order(-coef(fit)[, "slope"]), ]
      limits[, 1] <= true_slopes & true_slopes <= limits[, 2]
    })
  }, double(2))
  show_table(data.frame(Family = families, Rising = covered[1, ], Falling = covered[2, ]))
}

run_parts(list(likelihood = likelihood, speed = speed, coverage = coverage))
