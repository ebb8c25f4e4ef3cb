# The covariance of fitted hyperplanes when the labels are unknown.
#
# By Louis's identity the information is what known labels would give, less the posterior variance
# of the score. Each hyperplane has p + 2 parameters, all scaled to be of like size: its shift and
# its p - 1 tilts, in noise levels; its log noise level; and its log expected count. The
# background's log expected count comes last. The spread along each flat is held fixed.

# For each hyperplane: the `covariance` of its shift and tilts (NA if the data do not determine
# them), and the degrees of freedom `df` of its noise level.
position_uncertainty <- function(fit) {
  p <- ncol(fit$points)
  parts <- in_blocks(complete_points(fit), function(block) information_sums(fit, block))
  sums <- Reduce(function(a, b) Map(`+`, a, b), parts)
  df <- sums$mass[seq_len(fit$k)] - p
  own <- function(j) parameter_slots(j, p)
  known <- c(unlist(lapply(which(df >= 1), own)), if (sums$mass[fit$k + 1] >= 1) length(sums$tilt))
  joint <- sandwich(sums, known)
  lapply(seq_len(fit$k), function(j) {
    position <- own(j)[seq_len(p)]
    covariance <- joint[position, position]
    # A fit held back by a noise floor is not at a maximum in every parameter.
    if (anyNA(covariance) && df[j] >= 1) covariance <- sandwich(sums, position)[position, position]
    list(covariance = covariance, df = max(df[j], 1))
  })
}

parameter_slots <- function(j, p) (j - 1) * (p + 2) + seq_len(p + 2)

# The covariance of the `chosen` parameters with the rest held fixed; NA elsewhere. Noise along a
# flat spreads its points without helping to fix its tilt, so the curvature of the likelihood falls
# short of the variance of the score, by `tilt`.
sandwich <- function(sums, chosen) {
  covariance <- sums$information * NA
  variance <- sums$information[chosen, chosen, drop = FALSE]
  curvature <- variance - diag(sums$tilt[chosen], length(chosen))
  inverse <- tryCatch(chol2inv(chol(curvature)), error = function(not_positive_definite) NULL)
  if (!is.null(inverse)) covariance[chosen, chosen] <- inverse %*% variance %*% inverse
  covariance
}

information_sums <- function(fit, points) {
  # A label less doubtful than this loses no information worth counting.
  least_doubt <- 1e-8
  p <- ncol(points)
  posterior <- call_model(cpp_predict_posterior, fit, points)
  working <- to_working(fit$model, points)
  doubtful <- rowSums(posterior^2) < 1 - least_doubt
  size <- fit$k * (p + 2) + 1
  information <- matrix(0, size, size)
  tilt <- double(size)
  mean_score <- matrix(0, sum(doubtful), size)
  for (j in seq_len(fit$k)) {
    slots <- parameter_slots(j, p)
    flat <- flat_information(working_flat(fit, j), fit$model$tails, working, posterior[, j])
    score <- flat$score[doubtful, , drop = FALSE]
    mean_score[, slots] <- posterior[doubtful, j] * score
    information[slots, slots] <- flat$labelled - crossprod(score, mean_score[, slots, drop = FALSE])
    tilt[slots] <- flat$tilt
  }
  mean_score[, size] <- posterior[doubtful, fit$k + 1]
  information[size, size] <- sum(posterior[!doubtful, fit$k + 1])
  list(information = information + crossprod(mean_score), tilt = tilt, mass = colSums(posterior))
}

# Each point's `score` if it belongs to the flat, and the information if the points were `labelled`
# with these weights. The noise is Student's t with `tails` degrees of freedom.
flat_information <- function(flat, tails, working, weights) {
  positions <- positions_on(flat, working)
  warp <- warp_at(flat, positions)
  across <- crossprod(t(working - warp$bend) - flat$middle, working_normal(flat))
  residual <- drop(across) / (flat$sigma * warp$flare)
  pull <- residual * (1 + 1 / tails) / (1 + residual^2 / tails)
  design <- cbind(1, t(t(positions) / flat$spread)) / warp$flare

  p <- ncol(design)
  labelled <- diag(c(double(p), 2 / (1 + 3 / tails), 1) * sum(weights))
  labelled[1:p, 1:p] <- (1 + 1 / tails) / (1 + 3 / tails) * crossprod(design, weights * design)
  list(
    score = cbind(pull * design, pull * residual - 1, 1),
    labelled = labelled,
    tilt = c(0, sum(weights * pull * residual) * (flat$sigma / flat$spread)^2, 0, 0)
  )
}
