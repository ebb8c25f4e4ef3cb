# Other packages on the real plots, each given the true k.

peer_methods <- list(
  rlg = function(x, k) {
    tclust::rlg(scale(x), d = rep(1, k), alpha = 0, trace = FALSE)$cluster
  },
  mclust = function(x, k) {
    mclustBIC <- mclust::mclustBIC # nolint. Mclust() looks for it here.
    mclust::Mclust(scale(x), k, verbose = FALSE)$classification
  }
)

#' For each set of real plots: the percent wrong by lineclust, with k not given and given, and by
#' each peer that is installed; and how often lineclust is sure of k, and is then right.
#' @param cases A list of cases.
#' @param own A data frame from judge(), for those.
peer_table <- function(cases, own) {
  real <- !endsWith(own$set, "_scene")
  installed <- vapply(c("tclust", "mclust"), requireNamespace, NA, quietly = TRUE)
  peers <- do.call(rbind, in_parallel(cases[real], function(case) {
    vapply(peer_methods[installed], function(method) {
      use_seed(1)
      k <- max(case$z)
      cluster <- if (k > 1) tryCatch(method(case$x, k), error = function(failure) NULL)
      percent_wrong(cluster %or% rep(1L, length(case$z)), case$z)
    }, 1)
  }))
  own <- own[real, ]
  own$sure_and_right <- ifelse(own$sure > 0, 100 - own$wrong_k, NA)
  values <- cbind(own[c("wrong", "given")], peers, own[c("wrong_k", "sure", "sure_and_right")])
  kind <- sub("more ", "", own$set)
  parts <- c(split(values, own$set), split(values, paste("all", kind)))
  do.call(rbind, lapply(parts, function(own) c(cases = nrow(own), colMeans(own, TRUE))))
}
