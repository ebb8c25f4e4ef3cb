# LINECLUST_TEST_SEED shifts the seeds of the tests, to show that none passes by luck. A test that
# needs one particular draw, as to match a saved fit, calls base::set.seed().
set.seed <- function(seed, ...) { # nolint: object_name.
  base::set.seed(seed + 1000 * as.integer(Sys.getenv("LINECLUST_TEST_SEED", "0")), ...)
}

# The share of so many numbered draws in which a condition holds.
share_of <- function(draws, condition) {
  mean(vapply(seq_len(draws), function(draw) isTRUE(condition(draw)), NA))
}
