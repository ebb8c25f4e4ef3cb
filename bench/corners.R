# Random combinations of data and arguments, sorted by time and by memory for each row.
# Usage: Rscript bench/corners.R [calls]      It needs Linux.

library(lineclust)
here <- dirname(sub("--file=", "", grep("^--file=", commandArgs(), value = TRUE)))
source(file.path(here, "measures.R"))

time_limit <- 10

kinds <- list(
  lines = function(x, z) c(0, 4, 1)[z] + c(1, -1, 0.1)[z] * x + rnorm(x, 0, 0.15),
  cloud = function(x, z) rnorm(x),
  curve = function(x, z) sin(4 * x) + rnorm(x, 0, 0.02),
  exact = function(x, z) z * x,
  rounded = function(x, z) round(z + x / 2 + rnorm(x, 0, 0.3)),
  wild = function(x, z) x + rt(x, 0.7)
)

random_call <- function() {
  n <- sample(c(12, 60, 400, 3000, 20000), 1)
  p <- sample(c(2, 3, 8), 1, prob = c(6, 2, 1))
  kind <- sample(names(kinds), 1)
  group <- (seq_len(n) - 1) %/% sample(c(2, 10, max(n / 6, 2)), 1)
  z <- group %% 3 + 1
  x <- runif(n, 0, 4)
  points <- cbind(x, matrix(x + rnorm(n * (p - 2), 0, 0.5), n), y = kinds[[kind]](x, z))
  options <- list(
    k = sample(c(1, 2, 3, 10, 40), 1), outliers = runif(1) < 0.5, dim = min(p - 1, 2),
    noise = "response", sigma = sample(c(0.005, 0.15, 3), 1), through = double(p), parallel = TRUE,
    weights = sample(c(1, 2, 1000), n, TRUE), se = runif(n, 0.01, 0.3), group = group,
    labels = replace(z, runif(n) > 0.1, NA), max_sigma = 0.1, max_gap = sample(c(0.01, 0.5), 1)
  )
  chosen <- options[runif(length(options)) < c(0.5, rep(0.17, length(options) - 1))]
  shown <- ifelse(lengths(chosen) == 1, paste(names(chosen), "=", chosen), names(chosen))
  list(arguments = c(list(points), chosen), rows = n, text = toString(c(kind, p, shown)))
}

# Each call has its own process, so that its memory is its own and a crash can be reported.
run <- function(seed) {
  set.seed(seed)
  call <- random_call()
  job <- parallel::mcparallel({
    setTimeLimit(elapsed = time_limit)
    fit <- function() suppressWarnings(do.call(unaided, c(call$arguments, threads = 1)))
    megabytes <- peak_megabytes(time <- system.time(result <- tryCatch(fit(), error = identity)))
    refused <- inherits(result, "lineclust_error") && !grepl("^Cannot", conditionMessage(result))
    end <- if (refused) "refused" else if (inherits(result, "error")) result$message else "fitted"
    data.frame(seconds = time[["user.self"]], megabytes, end)
  })
  result <- suppressWarnings(parallel::mccollect(job))[[1]]
  if (!is.data.frame(result)) result <- data.frame(seconds = NA, megabytes = NA, end = "crashed")
  cbind(seed, call = call$text, rows = call$rows, result)
}

calls <- do.call(rbind, lapply(seq_len(as.integer(c(commandArgs(TRUE), 300)[1])), run))
print(table(calls$end))
show_table(calls[!calls$end %in% c("fitted", "refused"), ])

# A call has a fixed cost, about that of so many rows.
calls <- calls[calls$end == "fitted", ]
for (cost in c("seconds", "megabytes")) {
  relative <- calls[[cost]] / (calls$rows + 2000)
  worst <- cbind(calls, "over the median" = relative / median(relative))[order(-relative), ]
  show_table(utils::head(worst[c("seed", "call", "rows", cost, "over the median")], 8))
}
