# From a model frame to points: one column for each coordinate or term, and the response last.

formula_frame <- function(terms, data, context) {
  with_context(stats::model.frame(terms, data, na.action = stats::na.pass), context)
}

# For flats. A term such as cbind(a, b) gives several coordinates.
frame_to_points <- function(frame) {
  order <- seq_along(frame)
  if (attr(attr(frame, "terms"), "response") == 1) order <- c(order[-1], 1)
  columns <- lapply(order, function(j) split_term(frame[[j]], names(frame)[j]))
  table_to_matrix(list2DF(do.call(c, columns)))
}

split_term <- function(values, name) {
  if (NCOL(values) == 1) {
    return(stats::setNames(list(values), name))
  }
  columns <- seq_len(ncol(values))
  own <- colnames(values)
  named <- !is.null(own) && all(nzchar(own))
  if (!named || !startsWith(name, "cbind(")) own <- paste0(name, if (named) own else columns)
  stats::setNames(lapply(columns, function(j) values[, j]), own)
}

# Text becomes a factor, and a factor loses the levels that no complete row has, as in lm().
settle_factors <- function(frame, complete) {
  for (j in predictor_positions(attr(frame, "terms"))) {
    values <- frame[[j]]
    if (is.character(values)) check_not_numbers(values, column_label(frame, j))
    if (!is.character(values) && !is.factor(values)) next
    levels <- levels(factor(values[complete], exclude = NULL))
    if (length(levels) < 2) {
      abort(
        column_label(frame, j), " has ", count_of(length(levels), "level"), " in the rows that ",
        "are used, and a factor needs two. Leave it out of the formula."
      )
    }
    if (!identical(levels, levels(values))) frame[[j]] <- with_levels(values, levels)
  }
  frame
}

# NA may be a level, as addNA() makes it. A value that is missing stays so.
with_levels <- function(values, levels) {
  result <- factor(values, levels, exclude = NULL)
  is.na(result) <- is.na(values)
  result
}

# Numbers that were read as text would quietly become a factor with a level for each.
check_not_numbers <- function(text, label) {
  some <- utils::head(text[!is.na(text)], 1000)
  if (isTRUE(mean(grepl("^ *[-+]?[.,]?[0-9][-0-9.,/:eE' ]*%? *$", some, useBytes = TRUE)) > 0.5)) {
    abort(
      label, " is text, not numbers. ", diagnose_text(text), " For categories, wrap it in factor()."
    )
  }
}

# For regressions: the `points`, whose last column is the response less any `offset`, and the
# `contrasts` that were used. A frame with no response gets 0 for it.
frame_to_design <- function(frame, contrasts) {
  terms <- attr(frame, "terms")
  prototypes <- lapply(frame, time_prototype)
  for (j in seq_along(frame)) {
    categorical <- j %in% predictor_positions(terms) && is_categorical(frame[[j]])
    if (!categorical) frame[[j]] <- numeric_term(frame[[j]], j, frame)
  }
  matrix_of <- function(frame) {
    with_context(stats::model.matrix(terms, frame, contrasts), "Cannot build the formula's terms")
  }
  check_term_widths(frame, contrasts)
  check_term_count(ncol(matrix_of(frame[0, , drop = FALSE])) - attr(terms, "intercept"))
  design <- matrix_of(frame)
  offset <- as.vector(stats::model.offset(frame))
  response <- if (attr(terms, "response") == 1) frame[[1]] - (offset %or% 0) else 0
  predictors <- design[, attr(design, "assign") > 0, drop = FALSE]
  if (lacks_terms(terms)) predictors <- cbind(Index = seq_len(nrow(frame)))
  points <- cbind(predictors, rep_len(response, nrow(frame)))
  names <- c(gsub("`", "", utils::head(colnames(points), -1), fixed = TRUE), names(frame)[1])
  if (!is.null(offset)) names[ncol(points)] <- paste(names[ncol(points)], "- offset")
  dimnames(points) <- list(NULL, names)
  time_columns(points) <- unname(prototypes[names])
  list(
    points = points, offset = offset, contrasts = attr(design, "contrasts"),
    assign = Filter(function(term) term > 0, attr(design, "assign"))
  )
}

# Even for no rows, model.matrix() builds each factor's contrasts, a square of its levels.
check_term_widths <- function(frame, contrasts) {
  coding <- attr(attr(frame, "terms"), "factors")
  # A term's `code` for a factor is 1 if it uses contrasts, and 2 if it uses every level.
  width <- function(j, code) {
    values <- frame[[j]]
    own <- contrasts[[names(frame)[j]]] %or% attr(values, "contrasts")
    if (!is.factor(values)) {
      NCOL(values)
    } else if (code == 1 && length(dim(own)) == 2) {
      ncol(own)
    } else {
      nlevels(values) - (code == 1)
    }
  }
  for (term in colnames(coding)) {
    used <- which(coding[, term] > 0)
    columns <- prod(mapply(width, used, coding[used, term]))
    if (columns >= limits$columns && any(vapply(frame[used], is.factor, NA))) {
      abort(
        "The term ", backticks(term), " needs ", format_count(columns), " columns, above the ",
        "limit of ", limits$columns - 1, ". Use a factor with fewer levels, or to keep each ",
        "level's rows on one line, make it the group, as in y ~ x | id."
      )
    }
  }
}

numeric_term <- function(values, j, frame) {
  if (j != attr(attr(frame, "terms"), "response")) {
    return(if (is.numeric(values) && is.matrix(values)) {
      values
    } else {
      column_to_double(values, column_label(frame, j))
    })
  }
  label <- paste("The response", backticks(names(frame)[1]))
  if (NCOL(values) > 1) {
    abort(
      label, " has ", ncol(values), " columns. Fit one at a time",
      if (ncol(values) == 2) ", or for successes and failures give `family = binomial`", "."
    )
  }
  if (is_categorical(values) && !is.character(values)) {
    abort(
      label, " holds categories, and a regression needs a measured number. Use another response, ",
      "or for two categories `family = binomial`."
    )
  }
  column_to_double(values, label)
}

# model.matrix() would only warn of these, and go on with the default contrasts.
check_contrasts <- function(contrasts, frame) {
  factors <- factor_terms(frame)
  if (!is.null(contrasts) && length(factors) == 0) {
    abort("`contrasts` is for factors, and the formula has none.")
  }
  named <- is.list(contrasts) && sum(names(contrasts) %in% factors) == length(contrasts)
  if (!is.null(contrasts) && !named) {
    abort("`contrasts` must be a list whose names are among the factors ", some_of(factors), ".")
  }
}

# New data get the fitted levels and units, and must have terms of the fitted types.
conform_frame <- function(frame, fitted, name) {
  for (term in names(frame)) {
    values <- frame[[term]]
    old <- fitted[[term]]
    if (is.factor(old)) {
      frame[[term]] <- conform_factor(values, levels(old), term, name)
    } else if (is.logical(old) != is.logical(values) && !all(is.na(values))) {
      abort(backticks(term), " in `", name, "` must be ", class(old)[1], ", as it was in the fit.")
    } else if (is.logical(old)) {
      frame[[term]] <- factor(values, c(FALSE, TRUE))
    } else if (!is.matrix(values)) {
      frame[[term]] <- in_time_units(table_to_matrix(frame[term]), list(time_prototype(old)))[, 1]
    }
  }
  frame
}

conform_factor <- function(values, levels, term, name) {
  known <- factor(as.character(values), levels, exclude = NULL)
  new <- which(is.na(known) & !is.na(as.character(values)))[1]
  if (!is.na(new)) {
    abort(
      backticks(term), " has the new level ", backticks(values[new]), " in row ", new, " of `",
      name, "`. The fit knows ", some_of(levels), ": recode the value, or set it to NA."
    )
  }
  known
}
