# Reads `along` and the arguments that go with it.

# The covariance of a broken line's coefficients grows with the square of this.
most_broken_lines <- 1000L

# NULL, or the code of the variable. Without it, the arguments that need it are refused.
check_along <- function(along, joined, slopes) {
  if (is.null(check_present(along, "along"))) {
    check_without_along(joined, slopes)
    return(NULL)
  }
  terms <- if (inherits(along, "formula") && length(along) == 2 && !"." %in% all.vars(along)) {
    with_context(stats::terms(along), "Cannot read `along`")
  }
  variables <- term_variables(terms)
  if (length(variables) != 1 || length(attr(terms, "term.labels")) != 1) {
    abort(
      "`along` must be a one-sided formula of one variable, such as `along = ~ x`; it is ",
      if (inherits(along, "formula")) deparse1(along) else describe(along), "."
    )
  }
  variables[[1]]
}

check_without_along <- function(joined, slopes) {
  check_present(slopes, "slopes")
  given <- c(joined = !check_flag(joined, "joined"), slopes = !is.null(slopes))
  if (any(given)) {
    abort(
      backticks(names(which(given))[1]), " is for lines that follow one another. Give `along` ",
      "too, as in `along = ~ x`, or leave it out."
    )
  }
}

# `given` holds what was given for each row, and `others` the other arguments of a mixture.
check_along_alone <- function(given, noise, others) {
  others <- check_present(others, "an argument")
  named <- c(setdiff(names(given), "weights"), names(Filter(function(value) {
    !is.null(value) && !isFALSE(value)
  }, others)))
  if (length(named) > 0) {
    abort(
      backticks(named[1]), " cannot go with `along`, where x alone decides a row's line. ",
      switch(named[1],
        parallel = "Give `slopes`, or leave it out; other terms already have one coefficient.",
        direction = "Give `slopes` instead.",
        group = "Fit each group apart, or make it a term of the formula.",
        "Leave it out."
      )
    )
  }
  if (!is.null(check_present(noise, "noise")) && !identical(pmatch(noise, "response"), 1L)) {
    abort("`along` fits regressions, so `noise` can only be \"response\". Leave `noise` out.")
  }
}

is_along_term <- function(terms, along) {
  coding <- attr(terms, "factors")
  position <- which(vapply(term_variables(terms), identical, NA, along))
  length(coding) > 0 && any(coding[position, attr(terms, "order") == 1] > 0)
}

# The formula with `along` among its terms, so that it is evaluated with the others.
with_along <- function(formula, along) {
  if (is.null(along)) {
    return(formula)
  }
  parts <- split_group(formula)
  if (length(formula) != 3) abort("`along` needs a response. Put it on the left, as in y ~ x.")
  if (identical(formula[[2]], along)) abort("`along` must not be the response. Name a predictor.")
  parts$formula[[3]] <- call("+", parts$formula[[3]], along)
  with_group(parts$formula, parts$group)
}

# All that a refit on other rows needs, but for the `column` of the points that `along` is.
broken_settings <- function(k, outliers, family, joined, slopes, flat) {
  family <- check_family(family)
  if (!is.null(check_present(outliers, "outliers"))) outliers <- check_flag(outliers, "outliers")
  if (isTRUE(outliers) && !is.null(family)) {
    abort("With `family` the noise is the family's own, so `outliers` cannot be TRUE.")
  }
  joined <- check_flag(joined, "joined") && !flat
  slopes <- check_slopes(slopes, joined, flat)
  list(
    k = check_broken_k(k, slopes), outliers = outliers %or% NA, family = family, joined = joined,
    slopes = slopes, flat = flat
  )
}

check_broken_k <- function(k, slopes) {
  if (is.null(check_present(k, "k"))) {
    return(if (is.null(slopes)) seq_len(most_broken_lines) else length(slopes))
  }
  if (!are_whole_within(k, 1, most_broken_lines)) {
    abort(
      "With `along`, `k` must be NULL, or one or more whole numbers from 1 to ",
      format_count(most_broken_lines), "; it is ", describe(k), "."
    )
  }
  k <- sort(unique(as.integer(k)))
  if (!is.null(slopes) && !identical(k, length(slopes))) {
    abort("`slopes` has one entry for each line, so `k` must be ", length(slopes), " or NULL.")
  }
  k
}

check_slopes <- function(slopes, joined, flat) {
  if (is.null(check_present(slopes, "slopes"))) {
    return(NULL)
  }
  if (!are_slopes(slopes)) {
    abort(
      "`slopes` must be a vector with a finite number or NA for each line, as in ",
      "`slopes = c(NA, 0)`; it is ", describe(slopes), "."
    )
  }
  if (flat) {
    abort("`slopes` needs the variable of `along` among the formula's terms, as in y ~ x.")
  }
  same <- which(diff(slopes) == 0)
  if (joined && length(same) > 0) {
    abort(
      "`slopes` gives lines ", same[1], " and ", same[1] + 1, " one slope, and joined they would ",
      "be one line. Merge them, or use `joined = FALSE`."
    )
  }
  as.double(slopes)
}

are_slopes <- function(slopes) {
  is.vector(slopes) && length(slopes) %in% seq_len(most_broken_lines) &&
    (is.numeric(slopes) || is.logical(slopes) && all(is.na(slopes))) &&
    !any(is.nan(slopes) | abs(slopes) > largest_value, na.rm = TRUE)
}

# lineclust.default() with `along`: the last column is the response, and the others are its terms.
along_columns <- function(x, call, caller) {
  names <- colnames(x)
  if (length(names) < 2 || anyDuplicated(names) || !all(nzchar(names, keepNA = TRUE) %in% TRUE)) {
    abort(
      "`along` names a column, so `x` needs two or more columns with names of their own. ",
      "Or use a formula, as in lineclust(y ~ x, data, along = ~ x)."
    )
  }
  columns <- lapply(names, as.name)
  terms <- Reduce(function(left, right) call("+", left, right), utils::head(columns, -1))
  formula <- call("~", columns[[length(columns)]], terms)
  data <- call$x
  call[c("x", "data")] <- list(formula, as.data.frame(x))
  fit <- eval(replace(call, 1, list(lineclust)), caller)
  fit$call$data <- data
  fit
}
