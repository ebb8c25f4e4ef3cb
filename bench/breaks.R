# Broken lines beside segmented, cpop and strucchange, on one thread: see docs/breaks.md.
# Usage, from the package's root:
#   Rscript bench/breaks.R [corners] [jumps] [optimum] [coverage] [speed]
library(lineclust)

hushed <- function(expr) {
  utils::capture.output(result <- suppressMessages(suppressWarnings(expr)))
  result
}

show_table <- function(rows) {
  cells <- rbind(names(rows), "---", vapply(rows, as.character, character(nrow(rows))))
  writeLines(c(paste("|", apply(cells, 1, paste, collapse = " | "), "|"), ""))
}

arma <- function(...) {
  size <- sqrt(1 + sum(stats::ARMAtoMA(..., lag.max = 500)^2))
  function(n) as.vector(stats::arima.sim(list(...), n)) / size
}

with_spikes <- function(noise) {
  function(n) noise(n) + stats::rbinom(n, 1, 0.04) * stats::rnorm(n, 0, 12)
}

# But for the spikes, each has a standard deviation of about 1.
break_noises <- list(
  normal = stats::rnorm,
  `Student's t on 3` = function(n) stats::rt(n, 3) / sqrt(3),
  skewed = function(n) stats::rexp(n) - 1,
  spikes = with_spikes(stats::rnorm),
  widening = function(n) stats::rnorm(n, 0, seq(0.3, 1.6, length.out = n)),
  `a step in size` = function(n) stats::rnorm(n, 0, ifelse(seq_len(n) > 0.75 * n, 1.8, 0.5)),
  `AR(1), 0.5` = arma(ar = 0.5),
  `AR(1), 0.8` = arma(ar = 0.8),
  `AR(1), 0.5, and spikes` = with_spikes(arma(ar = 0.5)),
  `MA(2)` = arma(ma = c(0.7, 0.4)),
  `long memory: ARMA(1, 1)` = arma(ar = 0.9, ma = -0.6)
)

corner_shapes <- list(
  list(breaks = NULL, mean = function(x) 3 * x),
  list(breaks = 0.35, mean = function(x) 18 * pmin(x, 0.35)),
  list(breaks = c(0.2, 0.5, 0.8), mean = function(x) {
    stats::approx(c(0, 0.2, 0.5, 0.8, 1), c(0, 6, 1, 7, 2), x)$y
  })
)

jump_shapes <- list(
  list(breaks = NULL, mean = function(x) 0 * x),
  list(breaks = 0.35, mean = function(x) 2.5 * (x > 0.35)),
  list(breaks = c(0.2, 0.5, 0.8), mean = function(x) {
    c(0, 3, -1, 2)[findInterval(x, c(0.2, 0.5, 0.8), left.open = TRUE) + 1]
  })
)

draw_series <- function(shape, noise, n) {
  x <- seq_len(n) / n
  data.frame(x, y = shape$mean(x) + noise(n))
}

# Each gives the breaks that it finds, with its own defaults and BIC.
corner_finders <- list(
  lineclust = function(d) coef(lineclust(y ~ x, d, along = ~x), "breaks"),
  segmented = function(d) {
    fit <- segmented::selgmented(stats::lm(y ~ x, data = d), ~x, type = "bic", Kmax = 6)
    stats::na.omit(fit[["psi"]][, "Est."])
  },
  cpop = function(d) cpop::changepoints(cpop::cpop(d$y, d$x))$location
)

jump_finders <- list(
  lineclust = function(d) coef(lineclust(y ~ 1, d, along = ~x), "breaks"),
  strucchange = function(d) {
    d$x[stats::na.omit(strucchange::breakpoints(y ~ 1, data = d)$breakpoints)]
  }
)

# A failure counts as a wrong number.
compare_finders <- function(shapes, finders, times = 10) {
  wrong <- t(vapply(break_noises, function(noise) {
    rowMeans(vapply(rep(shapes, times), function(shape) {
      d <- draw_series(shape, noise, 150)
      vapply(finders, function(find) {
        tryCatch(length(hushed(find(d))) != length(shape$breaks), error = function(e) {
          message(conditionMessage(e))
          TRUE
        })
      }, NA)
    }, logical(length(finders))))
  }, double(length(finders))))
  wrong <- round(100 * rbind(wrong, `**Mean**` = colMeans(wrong)))
  show_table(data.frame(Noise = rownames(wrong), wrong))
}

# Ratios of the peer's sum of squares to lineclust's, both told the number of breaks.
compare_optima <- function(times = 40) {
  own <- function(d, ...) deviance(lineclust(y ~ x, d, along = ~x, family = gaussian, ...))
  joined <- function(count) {
    d <- draw_series(corner_shapes[[3]], function(n) stats::rnorm(n, 0, 2), 100)
    line <- do.call(stats::lm, list(y ~ x, d))
    peer <- tryCatch(hushed(segmented::segmented(line, npsi = count)), error = function(e) line)
    deviance(peer) / own(d, k = count + 1)
  }
  apart <- function(count) {
    d <- draw_series(jump_shapes[[3]], function(n) stats::rnorm(n, 0, 2), 100)
    peer <- strucchange::breakpoints(y ~ x, data = d, h = 3, breaks = count)
    strucchange::breakpoints(peer, breaks = count)$RSS / own(d, k = count + 1, joined = FALSE)
  }
  cases <- expand.grid(Breaks = c(3, 5), Peer = c("segmented", "strucchange"))
  counts <- mapply(function(count, peer) {
    ratios <- replicate(times, if (peer == "segmented") joined(count) else apart(count))
    tabulate(2 - (ratios > 1.001) + (ratios < 1 - 1e-6), 3)
  }, cases$Breaks, cases$Peer)
  show_table(cbind(cases[2:1], Lower = counts[1, ], Equal = counts[2, ], Higher = counts[3, ]))
}

compare_coverage <- function(times = 300, peer_times = 100) {
  holds <- function(limits, value) isTRUE(limits[1] <= value && value <= limits[2])
  covered <- t(vapply(break_noises[c(1:5, 7:8, 11)], function(noise) {
    own <- replicate(times, {
      corner <- lineclust(y ~ x, draw_series(corner_shapes[[2]], noise, 150), along = ~x, k = 2)
      jump <- lineclust(y ~ 1, draw_series(jump_shapes[[2]], noise, 150), along = ~x, k = 2)
      c(
        holds(confint(corner, "breaks"), 0.35), holds(confint(corner, "1:slope"), 18),
        holds(confint(jump, "breaks"), 0.35)
      )
    })
    peer <- replicate(peer_times, {
      line <- do.call(stats::lm, list(y ~ x, draw_series(corner_shapes[[2]], noise, 150)))
      holds(hushed(confint(segmented::segmented(line, npsi = 1)))[2:3], 0.35)
    })
    round(100 * c(rowMeans(own), mean(peer)))
  }, double(4)))
  colnames(covered) <- c("Corner", "Slope", "Jump", "segmented's corner")
  show_table(data.frame(Noise = rownames(covered), covered, check.names = FALSE))
}

# The mean over as many runs as fit in half a second, after which the code is warm.
processor_seconds <- function(run) {
  start <- sum(proc.time()[1:2])
  runs <- 0
  repeat {
    hushed(run())
    runs <- runs + 1
    spent <- sum(proc.time()[1:2]) - start
    if (spent > 0.5) break
  }
  spent / runs
}

compare_speed <- function() {
  timed <- function(shape, finders, n) {
    d <- draw_series(shape, stats::rnorm, n)
    for (find in rep(finders, 3)) hushed(find(d[seq(1, n, length.out = 100), ]))
    times <- vapply(finders, function(find) processor_seconds(function() find(d)), 1)
    data.frame(
      Rows = n, Peer = names(finders)[-1], `lineclust, ms` = signif(1000 * times[[1]], 2),
      `The peer, times as long` = signif(times[-1] / times[1], 2), check.names = FALSE
    )
  }
  show_table(do.call(rbind, c(
    lapply(c(200, 2000), timed, shape = corner_shapes[[3]], finders = corner_finders),
    lapply(c(200, 1000), timed, shape = jump_shapes[[3]], finders = jump_finders)
  )))
  zigzag <- list(mean = function(x) 20 * abs(25 * x - round(25 * x)))
  cases <- expand.grid(Rows = c(1e4, 1e5, 1e6), Lines = c(4, 50))
  results <- mapply(function(n, lines) {
    d <- draw_series(if (lines == 4) corner_shapes[[3]] else zigzag, arma(ar = 0.5), n)
    seconds <- sum(system.time(found <- corner_finders$lineclust(d))[1:2])
    c(length(found) + 1, signif(seconds, 2))
  }, cases$Rows, cases$Lines)
  cases$Rows <- format(cases$Rows, big.mark = ",", scientific = FALSE, trim = TRUE)
  show_table(cbind(cases, Found = results[1, ], Seconds = results[2, ]))
}

break_benchmarks <- list(
  corners = function() compare_finders(corner_shapes, corner_finders),
  jumps = function() compare_finders(jump_shapes, jump_finders),
  optimum = compare_optima, coverage = compare_coverage, speed = compare_speed
)
chosen <- commandArgs(trailingOnly = TRUE)
if (length(chosen) == 0) chosen <- names(break_benchmarks)
for (name in match.arg(chosen, names(break_benchmarks), several.ok = TRUE)) {
  set.seed(1)
  break_benchmarks[[name]]()
}
