# Covariates for the chance of each line.
#
# Rows hold them as the matrix `membership`, with no intercept. A fit's own `membership` has what is
# needed to make that for new data, and a `table` of the variables in the fitted rows.

# The formula's `frame` and `table` of variables in all n rows of the data; NULL for no formula.
read_membership <- function(formula, data, n) {
  if (is.null(check_present(formula, "membership"))) {
    return(NULL)
  }
  check_one_sided(formula, "membership", "~ w")
  environment(formula) <- environment(formula) %or% globalenv()
  terms <- with_context(stats::terms(formula), "Cannot read `membership`")
  grouped <- vapply(term_variables(terms), is_call_to, NA, "|")
  if (any(lacks_terms(terms), grouped, attr(terms, "intercept") == 0, attr(terms, "offset") > 0)) {
    abort("`membership` takes one or more terms, as in ~ w + f, and no `- 1`, offset or `|`.")
  }
  frame <- formula_frame(terms, data, "Cannot evaluate `membership`")
  if (nrow(frame) != n) {
    abort(
      "`membership` has ", count_of(nrow(frame), "row"), ", and the data have ", format_count(n),
      ". Give it a value for each row."
    )
  }
  list(frame = frame, table = variable_table(row_variables(terms, data, n), n))
}

# What `na.action` needs to see of them: NA in an incomplete row.
membership_gaps <- function(covariates) {
  if (!is.null(covariates)) ifelse(stats::complete.cases(covariates$frame), 0, NA)
}

# The `matrix` for some rows of the data, of which the `used` are fitted, and the fit's `field`.
membership_design <- function(covariates, rows, used) {
  if (is.null(covariates)) {
    return(NULL)
  }
  terms <- attr(covariates$frame, "terms")
  frame <- frame_rows(covariates$frame, rows)
  used <- used & stats::complete.cases(frame)
  frame <- settle_factors(frame, used)
  design <- frame_to_design(frame, NULL)
  values <- design$points[, -ncol(design$points), drop = FALSE]
  check_covariates_vary(values[used & is.finite(rowSums(values)), , drop = FALSE])
  environment(terms) <- portable_environment(terms, names(covariates$table), list())
  attr(frame, "terms") <- NULL
  list(matrix = values, field = list(
    terms = terms, prototype = frame[0, , drop = FALSE], contrasts = design$contrasts,
    table = frame_rows(covariates$table, rows)
  ))
}

check_covariates_vary <- function(values) {
  if (nrow(values) == 0) {
    return()
  }
  parts <- qr(t(t(values) - values[1, ]))
  if (parts$rank < ncol(values)) {
    abort(
      "In `membership`, ", backticks(colnames(values)[parts$pivot[parts$rank + 1]]), " is ",
      "constant or aliased with earlier terms. Leave it out."
    )
  }
}

# A missing value is refused in the rows that are `needed`.
check_covariates <- function(given, needed, numbers) {
  values <- given$membership
  bad <- which(is.na(values) & needed | abs(values) > largest_value, arr.ind = TRUE)
  if (nrow(bad) > 0) {
    abort(
      "In `membership`, ", backticks(colnames(values)[bad[1, 2]]), " is ", values[bad][1],
      " in row ", numbers[bad[1, 1]], ". Correct the value, or drop the row."
    )
  }
  rows <- which(!is.na(given$group) & stats::complete.cases(values))
  first <- rows[match(given$group[rows], given$group[rows])]
  # poly() and the like give equal values results that differ in the last digits.
  gaps <- abs(values[rows, , drop = FALSE] - values[first, , drop = FALSE])
  sizes <- apply(abs(values[rows, , drop = FALSE]), 2, max, 0)
  clash <- which(colSums(t(gaps) > negligible_entry * sizes) > 0)[1]
  if (!is.na(clash)) {
    abort(
      "Rows ", numbers[first[clash]], " and ", numbers[rows[clash]], " are in one `group`, which ",
      "has one line, but differ in `membership`. Use covariates of the whole group."
    )
  }
}

# The matrix for a table of new rows; NULL if the fit has no covariates.
new_covariates <- function(fit, table, name) {
  own <- fit[["membership"]]
  if (is.null(own)) {
    return(NULL)
  }
  absent <- setdiff(names(own$table), colnames(table))
  if (length(absent) > 0) {
    abort(
      "The fit was made with `membership`, so `", name, "` needs the column(s) ", backticks(absent),
      " too. Add them."
    )
  }
  context <- paste0("Cannot evaluate `membership` in `", name, "`")
  frame <- formula_frame(own$terms, as.data.frame(table), context)
  if (nrow(frame) != nrow(table)) {
    abort(context, ": it does not give a value for each row. Name only columns in its formula.")
  }
  points <- frame_to_design(conform_frame(frame, own$prototype, name), own$contrasts)$points
  points[, -ncol(points), drop = FALSE]
}

# From coefficients for the core's standardised covariates to those for the user's.
odds_map <- function(fit) {
  scale <- fit$view$covariate_scale
  rbind(c(1, -fit$view$covariate_centre / scale), cbind(0, diag(1 / scale, length(scale))))
}

check_has_membership <- function(fit) {
  if (is.null(fit$given$membership)) {
    abort("This fit has no covariates for membership. Fit it with `membership = ~ w`.")
  }
}

# k x terms: the log odds of each line against the first.
membership_coefficients <- function(fit) {
  check_has_membership(fit)
  terms <- make.unique(c("intercept", colnames(fit$given$membership)))
  odds_of <- function(j) fit$view$lines[[j]]$odds
  row_per_flat(fit, function(fit, j) drop(odds_map(fit) %*% (odds_of(j) - odds_of(1))), terms)
}

# One row for each term and each line but the first, with Wald's interval and test.
membership_table <- function(fit, level) {
  if (is.null(fit$given$membership)) {
    return(NULL)
  }
  odds <- membership_coefficients(fit)[-1, , drop = FALSE]
  estimate <- as.vector(t(odds))
  covariance <- if (fit$k > 1 && has_hyperplanes(fit)) uncertainty_of(fit)$odds
  error <- rep(NA_real_, length(estimate))
  if (length(covariance) > 0) {
    map <- diag(nrow(odds)) %x% odds_map(fit)
    error <- sqrt(pmax(rowSums(map %*% covariance * map), 0))
  }
  reach <- stats::qnorm((1 + level) / 2) * error
  with_tests(data.frame(
    cluster = rep(seq_len(nrow(odds)) + 1L, each = ncol(odds)),
    term = rep(colnames(odds), nrow(odds)), estimate = estimate, std.error = error,
    conf.low = estimate - reach, conf.high = estimate + reach
  ), Inf, TRUE)
}

print_membership <- function(table, fit, digits) {
  if (NROW(table) > 0) {
    cat("\nLog odds of membership, against ", name_lines(fit, 1), ":\n", sep = "")
    table[c("statistic", "p.value")] <- lapply(table[c("statistic", "p.value")], signif, 3)
    print_by_line(table, fit, digits, "membership")
  }
}

membership_note <- function(fit) {
  if (!is.null(fit$given$membership) && fit$k > 1) {
    strwrap(paste0(
      "The chance of each ", fit_noun(fit, 1), " depends on ",
      toString(colnames(fit$given$membership), width = 40), ": see coef(fit, \"membership\")."
    ))
  }
}

# Whether `b` allows all the chances that `a` does.
has_chances_within <- function(a, b) {
  rows <- which(!is.na(counted_cluster(a)))
  span <- function(fit) {
    values <- fit$given$membership[rows, , drop = FALSE]
    cbind(rep(1, length(rows)), if (!is.null(values)) t(t(values) - values[1, ]))
  }
  is_in_span(span(a), span(b))
}
