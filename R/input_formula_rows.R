# Which rows of a formula's data are used.

subset_rows <- function(chosen, n) {
  if (is.null(chosen)) {
    return(seq_len(n))
  }
  if (is.logical(chosen) && length(chosen) == n) {
    return(which(unname(chosen)))
  }
  if (!is_whole(chosen) || any(abs(chosen) > n) || any(chosen < 0) && any(chosen > 0)) {
    abort(
      "`subset` must be ", format_count(n), " logical values, or row numbers up to ",
      format_count(n), "; it is ", describe(chosen), "."
    )
  }
  seq_len(n)[chosen]
}

# The record that `action` leaves of the positions among `rows` that it drops; NULL for none.
dropped_rows <- function(frame, given, rows, action) {
  if (!is.null(check_present(action, "na.action"))) {
    action <- with_context(match.fun(action), "Cannot use `na.action`")
  }
  if (is.null(action) || identical(action, stats::na.pass)) {
    return(NULL)
  }
  for (name in setdiff(names(given), "labels")) frame[[paste0("(", name, ")")]] <- given[[name]]
  table <- frame[rows, , drop = FALSE]
  kept <- with_context(action(table), "`na.action` refused the data")
  dropped <- attr(kept, "na.action")
  remain <- table[setdiff(seq_along(rows), dropped), , drop = FALSE]
  if (!is.list(kept) || !identical(lapply(kept, as.vector), lapply(remain, as.vector))) {
    abort("`na.action` may only drop rows, as na.omit() does. Fill in missing values beforehand.")
  }
  dropped
}

# The rows of a data frame, with no copy if they are all.
frame_rows <- function(frame, rows) {
  if (identical(rows, seq_len(nrow(frame)))) frame else frame[rows, , drop = FALSE]
}
