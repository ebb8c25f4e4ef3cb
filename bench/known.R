# Random effects, shared terms, covariates for membership, directions and correlated errors, beside
# nlme and flexmix on one thread: see docs/regression.md.
# Usage, from the package's root:
#   Rscript bench/known.R [one_class] [classes] [coverage] [growth]
library(lineclust)
source("bench/measures.R")
options(lineclust.threads = 1)

starts <- 3

regress <- function(...) suppressWarnings(unaided(..., noise = "response"))

# The value of some code, and its processor seconds.
clocked <- function(code) {
  time <- system.time(value <- code, gcFirst = FALSE)
  list(value = value, seconds = time[["user.self"]] + time[["sys.self"]])
}

# Subjects seen five times, in classes with these slopes. Their levels have standard deviation 2,
# and the noise 0.5.
subjects <- function(count, slopes, slope_sd = 0) {
  data <- expand.grid(t = 0:4, id = seq_len(count))
  data$z <- sample(length(slopes), count, replace = TRUE)[data$id]
  own <- slopes[data$z] + rnorm(count, 0, slope_sd)[data$id]
  data$y <- rnorm(count, 0, 2)[data$id] + own * data$t + rnorm(nrow(data), 0, 0.5)
  data
}

# y = a + 0.7 b and y = -a + 0.7 b.
sharing <- function(n) {
  data <- data.frame(a = rnorm(n), b = rnorm(n), z = sample(2, n, replace = TRUE))
  data$y <- c(1, -1)[data$z] * data$a + 0.7 * data$b + rnorm(n, 0, 0.5)
  data
}

# y = x and y = -x, with the log odds 2 w for the second.
leaning <- function(n) {
  data <- data.frame(x = rnorm(n), w = rnorm(n))
  data$z <- 1 + rbinom(n, 1, plogis(2 * data$w))
  data$y <- c(1, -1)[data$z] * data$x + rnorm(n, 0, 0.5)
  data
}

one_class <- function() {
  orthodont <- as.data.frame(nlme::Orthodont)
  growth <- stats::setNames(orthodont[c("distance", "age", "Subject")], c("y", "t", "id"))
  many <- subjects(1000, 1, 0.3)
  cases <- list(
    list("Orthodont", growth, "1"), list("Orthodont", growth, "t"),
    list("1,000 subjects", many, "1"), list("1,000 subjects", many, "t")
  )
  show_table(digits = 2, do.call(rbind, lapply(cases, function(case) {
    data <- case[[2]]
    own <- timed(function() {
      regress(y ~ t | id, data, k = 1, outliers = FALSE, random = reformulate(case[[3]]))
    })
    peer <- timed(function() {
      nlme::lme(y ~ t, data, reformulate(paste(case[[3]], "| id")), method = "ML")
    })
    data.frame(
      Data = case[[1]], random = paste0("`~ ", case[[3]], "`"),
      `Log likelihood` = sprintf("%.3f", logLik(own$value)),
      `nlme's` = sprintf("%.3f", logLik(peer$value)),
      `Greatest gap in a coefficient` =
        sprintf("%.0e", max(abs(coef(own$value)[1, ] - nlme::fixef(peer$value)))),
      Seconds = own$seconds, `nlme's seconds` = peer$seconds, check.names = FALSE
    )
  })))
}

run_flexmix <- function(...) {
  utils::capture.output(fit <- flexmix::stepFlexmix(..., k = 2, nrep = starts, verbose = FALSE))
  fit
}

random_scene <- function(slopes, slope_sd, random) {
  list(
    draw = function() subjects(60, slopes, slope_sd),
    own = function(data, k) regress(y ~ t | id, data, k = k, random = random),
    peer = function(data) {
      run_flexmix(y ~ t | id, data = data, model = flexmix::FLXMRlmm(random = random))
    }
  )
}

classes <- function(repetitions = 2) {
  scenes <- list(
    `random = ~ 1, slopes 1 and -1` = random_scene(c(1, -1), 0, ~1),
    `random = ~ 1, slopes 0.25 and -0.25` = random_scene(c(0.25, -0.25), 0, ~1),
    `random = ~ t, slopes 1 and -1` = random_scene(c(1, -1), 0.3, ~t),
    `parallel = ~ b` = list(
      draw = function() sharing(500),
      own = function(data, k) regress(y ~ a + b, data, k = k, parallel = ~b),
      peer = function(data) {
        run_flexmix(y ~ a, data = data, model = flexmix::FLXMRglmfix(fixed = ~b))
      }
    ),
    `membership = ~ w` = list(
      draw = function() leaning(500),
      own = function(data, k) regress(y ~ x, data, k = k, membership = ~w),
      peer = function(data) {
        run_flexmix(y ~ x, data = data, concomitant = flexmix::FLXPmultinom(~w))
      }
    )
  )
  loadNamespace("flexmix")
  figures <- vapply(scenes, function(scene) {
    average(repetitions, function() {
      data <- scene$draw()
      own <- clocked(scene$own(data, 2))
      peer <- clocked(scene$peer(data))
      c(
        percent_wrong(own$value$cluster, data$z), percent_wrong(peer$value@cluster, data$z),
        round(logLik(own$value) - peer$value@logLik, 2), 100 * (scene$own(data, NULL)$k == 2),
        own$seconds, peer$seconds
      )
    })
  }, double(6))
  rownames(figures) <- c(
    "Wrong", "flexmix's", "Log likelihood above flexmix's", "Right k, if chosen", "Seconds",
    "flexmix's seconds"
  )
  show_table(data.frame(Scene = names(scenes), t(figures), check.names = FALSE), digits = 2)
}

holds <- function(limits, truth) isTRUE(limits[1] <= truth && truth <= limits[2])

# Whether the interval for a `term` of the line with the greatest `slope` holds the truth.
covers <- function(fit, term, truth, slope = term) {
  holds(confint(fit, term)[which.max(coef(fit)[, slope]), ], truth)
}

coverage <- function(repetitions = 1000) {
  cases <- list(
    `se_cor 0.85, 30 rows: slope` = function() {
      x <- runif(30, 0, 10)
      se <- matrix(runif(60, 0.3, 1), 30)
      first <- rnorm(30)
      errors <- se * cbind(first, 0.85 * first + sqrt(1 - 0.85^2) * rnorm(30))
      fit <- unaided(cbind(x, y = x / 2) + errors, k = 1, outliers = FALSE, se = se, se_cor = 0.85)
      covers(fit, "slope", 0.5)
    },
    `parallel = ~ b, 200 rows: b` = function() {
      covers(regress(y ~ a + b, sharing(200), k = 2, parallel = ~b), "b", 0.7)
    },
    `direction, 4 noise levels apart: intercept` = function() {
      x <- runif(200, 0, 10)
      points <- cbind(x, y = x + rep(0:1, 100) * 4 * sqrt(2) / 4) + rnorm(400, 0, 1 / 4)
      covers(unaided(points, k = 2, direction = c(1, 1)), "intercept", sqrt(2))
    },
    `y ~ 1, 4 noise levels apart: level` = function() {
      covers(regress(y ~ 1, list(y = rnorm(200, c(0, 4))), k = 2), "intercept", 4)
    },
    `membership, 300 rows: log odds of w` = function() {
      fit <- regress(y ~ x, leaning(300), k = 2, membership = ~w)
      holds(confint(fit, "membership")["2:w", ], 2 * sign(coef(fit)[1, "slope"]))
    },
    `random = ~ 1, 60 subjects: intercept` = function() {
      fit <- regress(y ~ t | id, subjects(60, c(0.25, -0.25)), k = 2, random = ~1)
      covers(fit, "intercept", 0, "slope")
    },
    `random = ~ t, 60 subjects: slope` = function() {
      covers(regress(y ~ t | id, subjects(60, c(1, -1), 0.3), k = 2, random = ~t), "slope", 1)
    }
  )
  covered <- vapply(cases, function(case) 100 * average(repetitions, case), 1)
  show_table(data.frame(Case = names(cases), Covered = covered))
}

growth <- function() {
  sizes <- c(1e5, 1e6)
  time <- vapply(sizes, function(n) {
    visits <- subjects(n / 5, c(1, -1))
    shared <- sharing(n)
    leant <- leaning(n)
    c(
      `group alone` = clocked(regress(y ~ t | id, visits, k = 2))$seconds,
      `random = ~ 1` = clocked(regress(y ~ t | id, visits, k = 2, random = ~1))$seconds,
      `parallel = ~ b` = clocked(regress(y ~ a + b, shared, k = 2, parallel = ~b))$seconds,
      `membership = ~ w` = clocked(regress(y ~ x, leant, k = 2, membership = ~w))$seconds
    )
  }, double(4))
  colnames(time) <- c("Seconds, 100,000 rows", "Seconds, a million")
  show_table(data.frame(Argument = rownames(time), time, check.names = FALSE), digits = 2)
}

run_parts(list(one_class = one_class, classes = classes, coverage = coverage, growth = growth))
