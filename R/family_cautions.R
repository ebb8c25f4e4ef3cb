# Reasons to doubt a mixture with `family`.

family_cautions <- function(fit) {
  rows <- take_rows(own_rows(fit), judged_rows(fit))
  uncertainty <- uncertainty_of(fit)
  irregular <- c(
    identity_caution(fit, rows), twin_caution(fit), collapse_caution(fit),
    separation_caution(fit, rows, uncertainty), odds_caution(fit)
  )
  # Counts recur, and a table of their frequencies has large weights on values that are distinct.
  counted <- !has_dispersion(fit$settings) && is_whole(stats::na.omit(fit$given$weights))
  c(
    character(), irregular %or% flat_likelihood_caution(fit, uncertainty),
    overdispersion_cautions(fit), if (!counted) weights_caution(fit), empty_line_caution(fit),
    given_k_caution(fit), runner_up_caution(fit), overlap_caution(fit)
  )
}

# The number of sightings that each line is expected to have.
expected_sightings <- function(fit) {
  total_weight(fit) * vapply(fit$view$lines, `[[`, 1, "share")
}

# A mixture of k binomials is identified from 2 k - 1 trials (Teicher, 1963). With fewer, only the
# form of the link tells the lines apart.
identity_caution <- function(fit, rows) {
  unknown <- is.null(fit$given$labels) || anyNA(fit$given$labels[!is.na(counted_cluster(fit))])
  if (max(fit$settings$k) == 1 || !unknown) {
    return(NULL)
  }
  trials <- most_trials(fit)
  needed <- 2 * max(fit$k, 2) - 1
  if (trials < needed) {
    caution(
      c(
        "A mixture of", max(fit$k, 2), "lines is not identified by",
        if (trials == 1) "single responses of 0 or 1" else paste("at most", trials, "trials")
      ),
      "Very different lines and shares give nearly the same chances, so the data cannot say how ",
      "many there are. It takes ", needed, " trials that are known to share a line: ",
      "give `group` for repeated responses, or use `k = 1`."
    )
  } else if (fit$k > 1 && is_saturated(fit, rows)) {
    caution(
      "The lines are not identified by the predictors, which take too few values",
      "Each setting of them has its own means, and only the shares say which belong to one line. ",
      "Give `parallel = TRUE`, `group` or `labels`."
    )
  }
}

# The most trials that are known to share a line; Inf unless the family is binomial.
most_trials <- function(fit) {
  rows <- take_rows(fit$given, !is.na(counted_cluster(fit)))
  if (is.null(rows$trials)) {
    return(Inf)
  }
  if (is.null(rows$group)) {
    return(max(rows$trials))
  }
  max(rowsum(rows$trials * (rows$weights %or% 1), rows$group))
}

# Whether each line can take any value at each setting of the predictors, with nothing to tie those.
is_saturated <- function(fit, rows) {
  tied <- any(shared_columns(fit), has_levels(fit), lengths(rows[c("group", "labels")]) > 0)
  terms <- length(fit$model$columns) - length(fit$through) %/% ncol(fit$points)
  predictors <- fit$points[!is.na(counted_cluster(fit)), -ncol(fit$points), drop = FALSE]
  !tied && terms > 1 && count_distinct(predictors, terms + 1) <= terms
}

# Lines with one equation and one noise, whose shares could be divided in any way.
twin_caution <- function(fit) {
  # In standard coordinates. Lines that merge at the maximum approach each other slowly.
  same <- 0.005
  if (!fit$k %in% 2:most_examined) {
    return(NULL)
  }
  places <- vapply(seq_len(fit$k), function(j) {
    line <- fit$view$lines[[j]]
    normal <- line$normal / line$normal[length(line$normal)]
    c(sum(normal * line$middle), normal, if (has_dispersion(fit$settings)) log(fit$sigma[j]))
  }, double(length(fit$model$columns) + 1 + has_dispersion(fit$settings)))
  near <- as.matrix(stats::dist(t(places), "maximum")) < same
  twins <- which(rowSums(near) > 1 & seq_len(fit$k) > length(fit$classes))
  if (length(twins) > 0) {
    caution(
      c(lines_that(fit, which(near[twins[1], ]), "is", "are"), "the same, and so not identified"),
      "A further line adds nothing to the likelihood. Lower `k`, or leave it NULL."
    )
  }
}

# The normal likelihood grows without bound as a line closes in on a few rows, or on tied ones.
collapse_caution <- function(fit) {
  sightings_per_parameter <- 4
  thinner <- c(few = 0.1, tied = 0.001)
  if (fit$k == 1) {
    return(NULL)
  }
  sightings <- expected_sightings(fit)
  parameters <- length(equation_terms(fit)) + has_dispersion(fit$settings)
  few <- sightings < sightings_per_parameter * parameters
  thickness <- fit$sigma / stats::weighted.mean(fit$sigma, sightings)
  collapsed <- which(thickness < ifelse(few, thinner[["few"]], thinner[["tied"]]))
  frail <- setdiff(which(few & fit$size > 0), collapsed)
  c(
    if (length(collapsed) > 0) {
      caution(
        c(lines_that(fit, collapsed, "has", "have"), "collapsed onto a few rows or tied values"),
        "The likelihood has no bound there, so it favours such a line whether or not it is real. ",
        "Lower `k`, or set a code or a limit of the response to NA."
      )
    },
    if (length(frail) > 0) {
      caution(
        c(lines_that(fit, frail, "rests", "rest"), "on a few rows"),
        "They may be outliers, which this model can only give a line of their own, and the ",
        "intervals are unreliable. Lower `k`, or see whether stability() finds them again."
      )
    }
  )
}

# Some of a line's means are at the edge of the range, and the data put no limit on how near.
separation_caution <- function(fit, rows, uncertainty) {
  # In expected events. A steep line comes as near, but then its predictor is known.
  near <- 1e-4
  if (has_dispersion(fit$settings)) {
    return(NULL)
  }
  lines <- which(vapply(seq_len(min(fit$k, most_examined)), function(j) {
    predictor <- line_predictor(fit, j, rows)
    edge <- which(room_in_range(fit, inverse_link(fit, predictor)) * (rows$trials %or% 1) < near)
    reach <- if (length(edge) > 0) {
      predictor_reach(fit, j, rows$points[edge, , drop = FALSE], uncertainty, 0.95)
    }
    !isTRUE(all(reach < abs(predictor[edge]))) || length(edge) > 0 && has_lost_term(fit, j)
  }, NA))
  if (length(lines) > 0) {
    caution(
      c(
        lines_that(fit, lines, "separates", "separate"), "the responses: some means are",
        if (is.null(rows$trials)) "0" else "0 or 1"
      ),
      "The maximum is at the edge, so some coefficients could grow without end, and their ",
      "intervals and tests do not hold. The fitted means are sound. Drop or merge any term that ",
      "separates", if (fit$k > 1) ", share it with `parallel`, or lower `k`", "."
    )
  }
}

# Whether line j leaves a term undetermined that the data as a whole do not.
has_lost_term <- function(fit, j) any(aliased_terms(fit, j) %in% fit$model$columns)

# The covariates of `membership` tell the lines apart without error, in all the rows or at a level.
odds_caution <- function(fit) {
  # Log odds over a covariate's range, at which a chance is as good as 0 or 1.
  certain <- 6
  table <- if (fit$k > 1) membership_table(fit, 0.95)
  if (is.null(table)) {
    return(NULL)
  }
  covariates <- fit$given$membership[!is.na(counted_cluster(fit)), , drop = FALSE]
  ranges <- c(0, apply(covariates, 2, function(values) diff(range(values))))
  chosen <- judged_rows(fit)
  shares <- line_shares(fit, take_rows(own_rows(fit), chosen))
  foretold <- all(max.col(shares, "first") == fit$cluster[chosen]) && all(fit$size > 0)
  # Between two levels, an error above 1 means that one of them has hardly a row of some line.
  lacking <- c(FALSE, apply(covariates, 2, is_switch)) & table$std.error * ranges > 1
  endless <- abs(table$estimate) * ranges > certain & (foretold | lacking | table$p.value > 0.05)
  if (any(endless, na.rm = TRUE)) {
    caution(
      c("The classes are separated by", some_of(unique(table$term[which(endless)]))),
      "Their log odds in `membership` could grow without end, and the intervals of those do not ",
      "hold. If the covariate is the class, give it as `labels` or as a term."
    )
  }
}

# The information is singular, for no reason that another caution names.
flat_likelihood_caution <- function(fit, uncertainty) {
  # The core finds the joint covariance for up to this many parameters.
  most_parameters <- 600
  size <- fit$k * (length(fit$model$columns) + 3 + NCOL(fit$given$membership))
  if (fit$k > 1 && size < most_parameters && length(uncertainty$joint) == 0) {
    caution(
      "The mixture is not identified at this maximum: the likelihood is flat in some direction",
      "Each line's intervals take the others as known, and are too narrow. Lower `k`, or use ",
      "fewer terms or `parallel`."
    )
  }
}

empty_line_caution <- function(fit) {
  empty <- which(fit$size == 0)
  if (length(empty) > 0) {
    caution(
      c(lines_that(fit, empty, "holds", "hold"), "no row"),
      "Another line is more probable in every row, so it shapes the mixture and is no cluster. ",
      "Lower `k`, or use the probabilities from predict(type = \"posterior\")."
    )
  }
}
