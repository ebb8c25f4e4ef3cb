# What the user knows of the noise: its ratios between the columns, or its size.

# The settings with `noise` as ratios, which the core takes as a `sigma` that holds up to a factor.
with_noise_ratios <- function(settings, noise, points) {
  if (!is.numeric(noise)) {
    return(settings)
  }
  if (length(noise) != ncol(points) || !all(is.finite(noise) & noise >= 0) || all(noise == 0)) {
    abort(
      "As numbers, `noise` must hold the relative noise of each of ", some_of(column_names(points)),
      ": finite, not negative and not all 0; it is ", describe(noise), "."
    )
  }
  if (length(settings$sigma) > 0) {
    abort("`noise` gives the ratios of the noise and `sigma` its size. Give one of them.")
  }
  ratios <- as.double(in_column_order(noise, "noise", points))
  settings$sigma <- ratios / min(ratios[ratios > 0])
  if (max(settings$sigma) == Inf) abort("The ratios in `noise` are too large. Use 0 for the least.")
  c(settings, list(relative_noise = TRUE))
}

has_noise_ratios <- function(fit) isTRUE(fit$settings[["relative_noise"]])

ratio_note <- function(fit, digits) {
  if (has_noise_ratios(fit)) {
    strwrap(paste0(
      "The noises of ", toString(variable_names(fit), width = 60), " are in the ratio ",
      toString(paste(format_each(fit$settings$sigma, digits), collapse = " : "), width = 60), "."
    ))
  }
}

# Whether `b` allows all the noise that `a` does.
has_noise_within <- function(a, b) {
  own <- a$settings$sigma
  other <- b$settings$sigma
  if (length(other) == 0 || length(own) == 0) {
    return(length(other) == 0)
  }
  if (has_noise_ratios(b)) {
    return(isTRUE(all.equal(own / max(own), other / max(other))))
  }
  !has_noise_ratios(a) && identical(own, other)
}

sigma_caution <- function(fit) {
  # The factor by which the intervals would be wrong.
  least_factor <- 1.5
  if (length(fit$settings[["sigma"]]) == 0 || has_noise_ratios(fit)) {
    return(NULL)
  }
  squares <- stated_squares(fit)
  df <- squares$count - fit$k * (max(fit$dim) + 1)
  if (!isTRUE(df >= 1)) {
    return(NULL)
  }
  factor <- sqrt(squares$sum / df)
  chance <- stats::pchisq(squares$sum, df, lower.tail = factor < 1)
  if (abs(log(factor)) > log(least_factor) && chance < false_alarms / 2) {
    caution(
      c(
        "The residuals are", signif(factor, 2), "times the size that `sigma` gives",
        if (!is.null(fit$given$se)) "with `se`"
      ),
      "The intervals follow `sigma`, and so are too ", if (factor > 1) "narrow" else "wide",
      ". Leave it out",
      if (!is_regression(fit)) ", or if you know only its ratios give them as `noise`", "."
    )
  }
}

# The `sum` of the squared residuals of some rows, each over its stated variance, and their `count`.
stated_squares <- function(fit) {
  chosen <- judged_rows(fit)
  rows <- take_rows(own_rows(fit), chosen)
  across <- function(j) length(fit$model$columns) - ncol(fit$view$lines[[j]]$basis)
  squares <- on_own_lines(fit, rows, fit$cluster[chosen], function(fit, j, rows) {
    if (has_hyperplanes(fit)) {
      return(standard_residuals(fit, j, rows, leverage = FALSE)^2)
    }
    line <- working_flat(fit, j)
    working <- to_working(fit, rows$points)
    gaps <- working - points_at(line, positions_on(line, working))
    # The known errors of such flats have no one direction in which to be measured.
    rowSums(gaps^2) / line$sigma^2 + if (is.null(rows$se)) 0 else NA
  })
  counts <- c(0, vapply(seq_len(fit$k), across, 1))[fit$cluster[chosen] + 1]
  weights <- (rows$weights %or% 1) * !is.na(squares)
  list(sum = sum(weights * squares, na.rm = TRUE), count = sum(weights * counts))
}
