# How each package is run on a scene, for its labels. Sourced by the other scripts.

options(lineclust.threads = 2)

# The peers are given k and the share of outliers.
outlier_share <- function(scene) mean(scene$line == 0)

# Unconstrained covariances, and the best of five starts: mclust's own, which cuts crossing lines
# into halves, and four random ones. Its noise component starts from the most isolated points.
best_mclust <- function(scene) {
  start <- list()
  inliers <- seq_len(nrow(scene$x))
  if (outlier_share(scene) > 0) {
    isolation <- apply(as.matrix(dist(scene$x)), 1, function(d) sort(d)[6])
    start$noise <- isolation > quantile(isolation, 1 - outlier_share(scene))
    inliers <- which(!start$noise)
  }
  if (length(inliers) > 2000) inliers <- start$subset <- sample(inliers, 2000)
  fits <- lapply(1:5, function(attempt) {
    if (attempt > 1) start$hcPairs <- mclust::hcRandomPairs(scene$x[inliers, ])
    mclust::Mclust(scene$x, scene$k, "VVV", initialization = start, verbose = FALSE)
  })
  fits[[which.max(sapply(fits, function(fit) max(fit$bic, -Inf)))]]
}

methods <- list(
  lineclust = function(scene) unaided(scene$x)$cluster,
  "lineclust, k given" = function(scene) lineclust::lineclust(scene$x, scene$k)$cluster,
  rlg = function(scene) {
    tclust::rlg(scene$x, d = rep(1, scene$k), alpha = outlier_share(scene))$cluster
  },
  lga = function(scene) {
    if (outlier_share(scene) == 0) {
      return(lga::lga(scene$x, scene$k, silent = TRUE)$cluster)
    }
    cluster <- lga::rlga(scene$x, scene$k, 1 - outlier_share(scene), silent = TRUE)$cluster
    replace(cluster, is.na(cluster) | cluster > scene$k, 0)
  },
  mclust = function(scene) best_mclust(scene)$classification,
  # The best of five starts. It has no outliers.
  flexmix = function(scene) {
    data <- data.frame(x = scene$x[, 1], y = scene$x[, 2])
    flexmix::clusters(flexmix::stepFlexmix(y ~ x, data, k = scene$k, nrep = 5, verbose = FALSE))
  }
)
packages <- c("lineclust", "lineclust", "tclust", "lga", "mclust", "flexmix")
names(packages) <- names(methods)

# A peer that is not installed is left out.
methods <- methods[vapply(packages, is_installed, NA)]
