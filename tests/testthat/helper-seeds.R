# LINECLUST_TEST_SEED shifts the seeds of the tests, to show that none passes by luck. A test that
# needs one particular draw, as to match a saved fit, calls base::set.seed().
set.seed <- function(seed, ...) { # nolint: object_name.
  base::set.seed(seed + 1000 * as.integer(Sys.getenv("LINECLUST_TEST_SEED", "0")), ...)
}

# The share of some runs in which an expression is true. It may use the run's number, `draw`.
rate_of <- function(times, expr) {
  code <- substitute(expr)
  caller <- parent.frame()
  mean(vapply(seq_len(times), function(draw) eval(code, list(draw = draw), caller), NA))
}
