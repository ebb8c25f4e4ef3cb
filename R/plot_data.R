# The user's own columns beside the points and shapes of a picture, for ggplot2's facets.

# The rows of `data` that the entries of the fit's `cluster` belong to; NULL for no data.
rows_of_data <- function(fit, data, which) {
  if (is.null(check_present(data, "data"))) {
    return(NULL)
  }
  if (which %in% c("criterion", "similarity")) {
    abort("`data` is for pictures of points. Leave it out for \"", which, "\".")
  }
  data <- as.data.frame(as_table(data, "data"))
  n <- length(fit$cluster)
  rows <- fit[["rows"]] %or% seq_len(n)
  took_some <- !is.null(fit$call[["subset"]]) || !is.null(fit[["na.action"]])
  if (took_some && nrow(data) >= max(rows)) {
    return(frame_rows(data, rows))
  }
  if (nrow(data) != n) {
    abort(
      "`data` has ", count_of(nrow(data), "row"), ", and the fit has ", format_count(n),
      ". Give the data that were fitted, with their rows in the same order."
    )
  }
  data
}

# A level's curve takes the variables that make up the level, and so shows in that facet alone. Any
# other line belongs to the whole fit, and shows in every facet.
with_data <- function(picture, data) {
  if (is.null(data)) {
    return(picture)
  }
  taken <- c(names(picture$points), "symbol", "part", "level")
  shared <- names(data) %in% picture$level_variables
  names(data) <- make.unique(c(taken, names(data)))[-seq_along(taken)]
  join <- function(rows, columns) {
    rows[names(columns)] <- take_rows(columns, rows$row)
    rows
  }
  picture$points <- join(picture$points, data)
  if (!is.null(picture$traces)) picture$traces <- join(picture$traces, data)
  for (part in c("lines", "bands")) {
    if (any(shared) && !is.null(picture[[part]])) {
      picture[[part]] <- join(picture[[part]], data[shared])
    }
  }
  picture
}
