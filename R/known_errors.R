# Known errors: the correlation of a row's two, and how well they account for a line's scatter.

check_se_cor <- function(given, points, regression, needed, numbers) {
  if (regression || ncol(points) != 2) {
    abort(
      "`se_cor` is the correlation of the errors in two noisy columns, and this fit ",
      if (regression) "takes its predictors as exact" else paste("has", ncol(points)), ". ",
      "Fit two columns with noise = \"all\", or leave it out."
    )
  }
  if (!is.matrix(given[["se"]])) {
    abort("`se_cor` needs the errors of both columns. Give `se` as a matrix with one for each.")
  }
  bad <- which(is.na(given$se_cor) & needed | abs(given$se_cor) > 1)[1]
  if (!is.na(bad)) {
    abort(
      "`se_cor` is ", format(given$se_cor[bad]), " in row ", numbers[bad], ". It must be from -1 ",
      "to 1: correct the value, or drop the row."
    )
  }
}

# The correlations for new rows with the errors `se`: those `given`, or else those `found` in them.
new_se_cor <- function(fit, se, given, found, name) {
  if (NCOL(se) < 2 || !is.null(given)) {
    return(given)
  }
  if (is.null(found) && !is.null(fit$given$se_cor)) {
    abort(
      "The fit was made with `se_cor`, so it needs that for `", name, "` too. Give predict() ",
      "`se_cor`, which may be 0, or add the column that the formula used."
    )
  }
  found
}

# The standard deviation that each row's known errors give to the sum of its values times `factors`.
combined_errors <- function(rows, factors) {
  if (!is.matrix(rows$se)) {
    return(rows$se * abs(factors[length(factors)]))
  }
  parts <- t(t(rows$se) * factors)
  if (!is.null(rows$se_cor)) {
    parts <- cbind(parts[, 1] + rows$se_cor * parts[, 2], sqrt(1 - rows$se_cor^2) * parts[, 2])
  }
  row_lengths(parts)
}

# For each hyperplane: the mean square of its rows' residuals over their known errors, and its test.
mswd_table <- function(fit) {
  if (is.null(fit$given$se) || !has_hyperplanes(fit) || fit$k == 0) {
    return(NULL)
  }
  sums <- mapply(function(j, chosen) {
    rows <- take_rows(own_rows(fit), chosen)
    normal <- normal_of(fit, j)[-1]
    residuals <- drop(crossprod(t(rows$points) - fit$centre[j, ], normal))
    weights <- rows$weights %or% rep(1, length(chosen))
    c(sum(weights * (residuals / combined_errors(rows, normal))^2), sum(weights))
  }, seq_len(fit$k), rows_by_line(fit))
  # The lines bear equal parts of the coefficients that they share.
  spent <- free_coefficients(fit, rep(1, fit$k), length(model_columns(fit$model))) / fit$k
  df <- replace(sums[2, ] - spent, sums[2, ] <= spent, NA)
  squares <- replace(sums[1, ], !is.finite(sums[1, ]), NA)
  data.frame(
    cluster = seq_len(fit$k), mswd = squares / df, df = df,
    p.value = stats::pchisq(squares, df, lower.tail = FALSE)
  )
}

print_mswd <- function(table, fit, digits) {
  if (is.null(table)) {
    return()
  }
  cat("\nScatter over what the known errors explain (MSWD, near 1 if they explain it all):\n")
  print_by_line(table, fit, digits, "mswd")
}

# The first rows of a table of the summary, whose first column holds the numbers of lines.
print_by_line <- function(table, fit, digits, field) {
  shown <- utils::head(table, most_listed)
  shown[[1]] <- line_names(fit)[shown[[1]]]
  names(shown)[1] <- fit_noun(fit, 1)
  print_table(shown, digits)
  hidden <- nrow(table) - most_listed
  if (hidden > 0) writeLines(paste0("and ", count_of(hidden, "more row"), " in $", field))
}
