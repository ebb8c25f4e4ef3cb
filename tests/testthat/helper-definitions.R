# The paper's definitions in plain R, as the source of expected values.

all_triples <- function(n) t(utils::combn(n, 3))

svd_residual <- function(x, triples = all_triples(nrow(x))) {
  apply(triples, 1, function(rows) svd(scale(x[rows, ], scale = FALSE), 0, 0)$d[2])
}

count_pairs <- function(edges, n) {
  pairs <- rbind(edges[, 1:2, drop = FALSE], edges[, 2:3], edges[, c(1, 3)])
  w <- matrix(tabulate(pairs[, 1] + n * (pairs[, 2] - 1), n^2), n)
  w + t(w)
}

# Percent of points wrong after the best matching of lines; 0 matches only 0.
percent_wrong <- function(found, truth) {
  truth <- as.integer(truth)
  k <- max(found, truth, 1)
  both <- table(factor(found, 1:k), factor(truth, 1:k))
  matched <- sum(both[cbind(1:k, clue::solve_LSAP(both, maximum = TRUE))])
  100 * (1 - (matched + sum(found == 0 & truth == 0)) / length(truth))
}

expect_refusal <- function(code, pattern) {
  testthat::expect_error(code, pattern, class = "lineclust_error")
}

# k lines through the origin, evenly spread in angle, with n points each.
star_points <- function(n, sigma, k = 2) {
  line <- rep(seq_len(k), each = n)
  angle <- 0.3 + pi * line / (k + 1)
  x <- stats::runif(n * k, -1, 1) * cbind(cos(angle), sin(angle))
  list(x = x + stats::rnorm(2 * n * k, 0, sigma), line = line)
}
