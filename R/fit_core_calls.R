# Hands rows to the compiled core, and puts its answers back in the order of the rows.

# The core's `table`, and the `position` in it of each row: NA for one that is left out, and NULL if
# all are in place. Rows of weight 0 are left out, unless `every` complete row needs an answer: then
# they take that of their group, or failing that count as new rows.
send_rows <- function(rows, columns, every = FALSE) {
  if (length(rows) == 1 && !anyNA(rows$points)) {
    return(list(table = with_columns(core_table(rows), columns)))
  }
  sent <- counted_rows(rows)
  weightless <- if (every) which(complete_rows(rows) & !sent)
  mates <- which(sent)[match(rows$group[weightless], rows$group[sent])][seq_along(weightless)]
  alone <- weightless[is.na(mates)]
  if (length(alone) > 0) {
    sent[alone] <- TRUE
    rows$weights[alone] <- 1
  }
  order <- if (is.null(rows$group)) which(sent) else order_by_group(rows, which(sent))
  position <- NULL
  if (!identical(order, seq_along(sent))) {
    position <- replace(rep(NA_integer_, length(sent)), order, seq_along(order))
    position[weightless[!is.na(mates)]] <- position[mates[!is.na(mates)]]
    rows <- take_rows(rows, order)
  }
  list(table = with_columns(core_table(rows), columns), position = position)
}

# Group by group, in an order that depends on the points alone, and not on what groups are called.
order_by_group <- function(rows, chosen) {
  chosen <- chosen[order(rows$points[chosen, 1], rows$points[chosen, ncol(rows$points)])]
  chosen[order(match(rows$group[chosen], rows$group[chosen]))]
}

core_table <- function(rows) {
  errors <- rows$se %or% matrix(0, 0, 0)
  if (!is.matrix(errors)) errors <- cbind(matrix(0, length(errors), ncol(rows$points) - 1), errors)
  if (!is.null(rows$se_cor)) errors <- cbind(errors, rows$se_cor)
  known <- as.integer(if (nlevels(rows$labels) > 0) rows$labels)
  list(
    points = rows$points, weights = as.double(rows$weights), errors = errors,
    group = match(rows$group, unique(rows$group)), known = replace(known, is.na(known), 0L),
    covariates = rows$membership %or% matrix(0, 0, 0),
    trials = as.double(rows$trials), offset = as.double(rows$offset)
  )
}

with_columns <- function(table, columns) {
  if (!identical(columns, seq_len(ncol(table$points)))) {
    table$points <- table$points[, columns, drop = FALSE]
    if (length(table$errors) > 0) table$errors <- table$errors[, columns, drop = FALSE]
  }
  table
}

spread_over_rows <- function(values, position) {
  if (is.null(position)) {
    return(values)
  }
  if (is.matrix(values)) values[position, , drop = FALSE] else values[position]
}

thread_option <- function() check_threads(getOption("lineclust.threads", 2))

call_core <- function(core, fit, table, ...) {
  with_context(core(table, fit$model$core, ...), "Cannot use the fit")
}

# Runs one of the core's functions on the rows that the fit rests on, or on others.
on_fitted_rows <- function(core, fit, rows = own_rows(fit)) {
  call_core(core, fit, send_rows(rows, model_columns(fit$model))$table, thread_option())
}

# Each row's `cluster` and, if asked for, the `probability` of that label.
label_rows <- function(fit, rows, threads = thread_option(), probability = FALSE) {
  sent <- send_rows(rows, model_columns(fit$model), every = TRUE)
  result <- call_core(cpp_label, fit, sent$table, threads, probability)
  lapply(result[c(TRUE, probability)], spread_over_rows, sent$position)
}

# The probability of the label of some fitted rows. In groups it depends on the other rows too.
label_probability <- function(fit, chosen) {
  if (is.null(fit$given$group) && length(chosen) < length(fit$cluster)) {
    return(label_rows(fit, take_rows(own_rows(fit), chosen), probability = TRUE)$probability)
  }
  label_rows(fit, own_rows(fit), probability = TRUE)$probability[chosen]
}

log_likelihood_of <- function(fit, rows = own_rows(fit)) {
  on_fitted_rows(cpp_log_likelihood, fit, rows)
}

# The `equations` of the hyperplanes in working coordinates, their `covariances` and `joint` one,
# the `df` of each, and the covariance of any log `odds` of membership. NULL for no line.
uncertainty_of <- function(fit) if (fit$k > 0) on_fitted_rows(cpp_uncertainty, fit)

# For a list of working points on each of some lines: the `middle` and `sd` of the noise there.
noise_bands <- function(fit, lines, working) cpp_bands(fit$model$core, lines, working)
