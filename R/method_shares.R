# What the predictors alone say: each line's chance, and the mean response that those give.

# n x k, with rows that sum to 1: the chances among the lines, given that a row is on one.
line_shares <- function(fit, rows) {
  logs <- column_per_line(fit, rows, function(j) {
    line <- fit$view$lines[[j]]
    if (is.null(rows$membership)) {
      return(log(line$share))
    }
    cbind(rep(1, nrow(rows$membership)), rows$membership) %*% odds_map(fit) %*% line$odds
  })
  if (!is_regression(fit)) logs <- logs + predictor_log_densities(fit, rows)
  shares <- exp(logs - logs[cbind(seq_len(nrow(logs)), max.col(logs, "first"))])
  shares[!complete_rows(rows), ] <- NA
  shares / rowSums(shares)
}

# A line with noise in every column has ends. Its predictors are taken as normal, with the spread of
# its points along it and its noise around it.
predictor_log_densities <- function(fit, rows) {
  predictors <- which(fit$model$columns < ncol(fit$points))
  standard <- to_standard(fit, rows$points)[predictors, , drop = FALSE]
  map <- fit$view$inverse_metric[predictors, , drop = FALSE]
  column_per_line(fit, rows, function(j) {
    line <- fit$view$lines[[j]]
    parts <- svd(cbind(map %*% t(t(line$basis) * line$spread), map * line$sigma), nv = 0)
    scores <- crossprod(parts$u, standard - drop(map %*% line$middle)) / parts$d
    -colSums(scores^2) / 2 - sum(log(parts$d))
  })
}

mean_response <- function(fit, rows) {
  if (fit$k == 0) {
    return(rep(NA_real_, nrow(rows$points)))
  }
  shares <- line_shares(fit, rows)
  # A vertical line gives no response, which matters only where it has a chance.
  rowSums(replace(shares * line_responses(fit, rows), which(shares < negligible_entry), 0))
}

line_responses <- function(fit, rows) {
  column_per_line(fit, rows, function(j) line_mean(fit, j, rows))
}
