# The weights of the score, and the inputs that they were fitted to.

# FNV-1a, in two halves of 16 bits, since R has no unsigned integers.
fnv_hash <- function(text) {
  hash <- 2166136261
  for (letter in utf8ToInt(text)) {
    low <- bitwXor(hash %% 65536, letter)
    hash <- (low * 16777619 + (hash %/% 65536 * 16777619) %% 65536 * 65536) %% 2^32
  }
  format(hash, scientific = FALSE)
}

test_that("the weights carry the hash of the names of their inputs, in order", {
  expect_equal(fnv_hash("a"), "3826002220")
  parts <- cpp_score_parts()
  words <- unlist(Map(c, names(parts$inputs), parts$inputs), use.names = FALSE)
  expect_equal(parts$fitted_to[["measures"]], fnv_hash(paste0(words, " ", collapse = "")))
  for (network in parts$inputs) expect_false(anyDuplicated(unlist(network)) > 0)
})

test_that("weights of another shape are refused", {
  points <- as.matrix(cars) + 0
  settings <- fit_settings(points, FALSE, NULL, NULL, NULL, NULL, NULL, NULL, FALSE, NULL, NULL)
  fit_with <- function(weights) fit_rows(list(points = points), settings, 1, FALSE, weights)
  shipped <- cpp_score_parts()$weights
  expect_equal(fit_with(shipped)$criterion, lineclust(points)$criterion)
  for (weights in list(shipped[-1], c(shipped, 1), head(shipped, -1), 1e6)) {
    expect_error(fit_with(weights), "do not match", class = "lineclust_error")
  }
})
