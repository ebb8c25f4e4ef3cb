# Whether one fit's model is a special case of another's, for the same data.

# The numbers of a `pair` of the fits, that of the special case first.
simpler_first <- function(fits, pair) {
  a <- fits[[pair[1]]]
  b <- fits[[pair[2]]]
  both <- paste("Fits", pair[1], "and", pair[2])
  check_same_data(a, b, both)
  within <- c(is_special_case(a, b), is_special_case(b, a))
  if (all(within)) abort(both, " have the same model. Change `k`, a constraint or the terms.")
  if (!any(within)) {
    abort(
      both, " each allow something that the other does not, so neither is the null hypothesis. ",
      "Change one thing at a time, or compare them with BIC()."
    )
  }
  if (within[1]) pair else rev(pair)
}

check_same_data <- function(a, b, both) {
  if (a$noise != b$noise) {
    abort(both, " differ in `noise`, so their likelihoods are of different things. Give both one.")
  }
  if (!identical(a$settings[["family"]], b$settings[["family"]])) {
    abort(both, " differ in `family` or its link. Give both one, or compare them with BIC().")
  }
  modelled <- function(fit) {
    c(if (is_regression(fit)) fit$points[, ncol(fit$points)] else fit$points)
  }
  same_rows <- identical(is.na(a$cluster), is.na(b$cluster))
  if (!same_rows || !identical(modelled(a), modelled(b))) {
    abort(
      both, " are not of the same ", if (same_rows) "values" else "rows", ". Fit both to one data ",
      "set, with the same response and no row that is incomplete in only one."
    )
  }
  for (name in setdiff(union(names(a$given), names(b$given)), "membership")) {
    if (!identical(a$given[[name]], b$given[[name]])) {
      abort(both, " differ in `", name, "`. Give both the same.")
    }
  }
}

is_special_case <- function(a, b) {
  own <- a$settings
  other <- b$settings
  flats_fit <- if (is_regression(a)) has_terms_within else has_flats_within
  all(
    a$k <= b$k,
    !a$outliers | !isFALSE(other$outliers),
    has_noise_within(a, b),
    own$max_sigma <= other$max_sigma, own$max_gap <= other$max_gap,
    a$k <= 1 || shares_as_much(a, b) && has_chances_within(a, b),
    a$k <= 1 | (own$free_point | length(own$point) > 0) >= other$free_point,
    a$k == 0 || flats_fit(a, b) && has_effects_within(a, b)
  )
}

# Whether the lines of `a` differ from each other only in ways that those of `b` may.
shares_as_much <- function(a, b) {
  if (!is_regression(a)) {
    return((a$settings$parallel || has_directed_lines(a)) >= b$settings$parallel)
  }
  rows <- which(!is.na(counted_cluster(a)))
  differences <- function(fit) allowed_responses(fit, rows, !shared_columns(fit))$span
  is_in_span(differences(a), differences(b))
}

is_in_span <- function(wanted, span) {
  missed <- qr.resid(qr(span), wanted)
  all(colSums(abs(missed)) <= relation_tolerance * colSums(abs(wanted)))
}

has_flats_within <- function(a, b) {
  point <- b$settings$point
  largest <- function(fit) utils::head(sort(fit$dim, decreasing = TRUE), min(a$k, b$k))
  all(largest(a) <= largest(b)) && holds_direction_of(a, b) &&
    (length(point) == 0 || identical(a$settings$point, point))
}

# Whether every regression that `a` allows is one that `b` allows.
has_terms_within <- function(a, b) {
  rows <- which(!is.na(counted_cluster(a)))
  own <- allowed_responses(a, rows)
  other <- allowed_responses(b, rows)
  is_in_span(cbind(own$span, own$shift - other$shift), other$span)
}

# A regression's mean response in some rows is `shift` plus a combination of the columns of `span`.
# The coefficients of the predictors that are not `free` are held.
allowed_responses <- function(fit, rows, free = TRUE) {
  p <- ncol(fit$points)
  point <- fit$settings$point
  origin <- if (length(point) > 0) point else fit$points[rows[1], ]
  terms <- t(t(fit$points[rows, -p, drop = FALSE]) - origin[-p])
  if (!is.null(fit$settings[["direction"]]) && all(free)) {
    bound <- directed_responses(terms, fit$settings$direction)
    return(list(span = cbind(bound$span, 1), shift = bound$shift))
  }
  list(span = cbind(terms[, free, drop = FALSE], if (length(point) == 0) 1), shift = origin[[p]])
}
