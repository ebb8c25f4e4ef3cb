# Draws from a mixture with `family`, in the form that its response was given in.

# The drawn `table`, with the `response` of the rows that have this `given`.
with_drawn_response <- function(fit, table, response, given, chosen) {
  observed <- fit$scope$frame[[1]]
  name <- utils::tail(variable_names(fit), 1)
  if (NCOL(observed) == 2) {
    successes <- round(response * given$trials)
    return(with_drawn_counts(fit, table, cbind(successes, given$trials - successes), chosen))
  }
  table[[name]] <- if (is.factor(observed)) {
    factor(levels(observed)[1 + response], levels(observed))
  } else if (is.logical(observed) && !is.null(given$trials)) {
    response == 1
  } else {
    response
  }
  if (has_shares(fit)) {
    code <- fit$scope$lookup[["trials"]]
    table[[if (is.name(code)) as.character(code) else ".trials"]] <- given$trials
  }
  table
}

# cbind(a, b) and cbind(a, n - a) get their own variables, so that the formula fits the draw.
with_drawn_counts <- function(fit, table, counts, chosen) {
  code <- fit$terms[[2]]
  named <- is_call_to(code, "cbind") && length(code) == 3 && is.name(code[[2]])
  rest <- if (named) code[[3]]
  if (is.name(rest)) {
    table[vapply(code[2:3], as.character, "")] <- list(counts[, 1], counts[, 2])
  } else if (is_call_to(rest, "-") && identical(as.list(rest)[3], list(code[[2]]))) {
    totals <- intersect(all.vars(rest[[2]]), names(fit$scope$table))
    table[totals] <- take_rows(fit$scope$table[totals], chosen)
    table[[as.character(code[[2]])]] <- counts[, 1]
  } else {
    table[[names(fit$scope$frame)[1]]] <- unname(counts)
  }
  table
}

# The rows that a test draws anew. In a table of frequencies each sighting has a response of its
# own; NULL if the fit is not of one.
each_sighting <- function(fit) {
  weights <- fit$given$weights[!is.na(counted_cluster(fit))]
  if (is_glm(fit) && is_whole(weights)) {
    what <- paste("A draw of", count_of(sum(weights), "sighting"))
    check_memory(32 * sum(weights) * (ncol(fit$points) + 2), what, "Compare the fits with BIC()")
    template_rows(fit, sum(weights))
  }
}
