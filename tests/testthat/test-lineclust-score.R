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

fit_with <- function(weights, points = as.matrix(cars) + 0) {
  settings <- fit_settings(points, FALSE, NULL, NULL, NULL, NULL, NULL, NULL, FALSE, NULL, NULL)
  fit_rows(list(points = points), settings, 1, FALSE, weights)
}

test_that("weights of another shape are refused", {
  shipped <- cpp_score_parts()$weights
  expect_equal(fit_with(shipped)$criterion, lineclust(as.matrix(cars))$criterion)
  for (weights in list(shipped[-1], c(shipped, 1), head(shipped, -1), 1e6)) {
    expect_error(fit_with(weights), "do not match", class = "lineclust_error")
  }
})
test_that("several networks charge the mean of their prices, however each divides them", {
  inputs <- cpp_score_parts()$inputs
  # One hidden unit that does nothing, so each amount has a fixed rate.
  member_with <- function(rates) {
    unlist(Map(function(own, rate) {
      c(1, double(length(own$measures) + 1 + length(rate)), log(expm1(rate)))
    }, inputs, rates), use.names = FALSE)
  }
  penalties <- function(...) fit_with(c(sapply(list(...), member_with), double(6)))$criterion
  set.seed(1)
  rates <- replicate(2, simplify = FALSE, {
    lapply(inputs, function(own) 10^runif(length(own$amounts), -5, -1))
  })
  mean <- Map(function(a, b) (a + b) / 2, rates[[1]], rates[[2]])
  expect_equal(penalties(rates[[1]], rates[[2]]), penalties(mean), tolerance = 1e-5)
})
