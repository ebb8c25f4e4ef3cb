# Reads the arguments and the rows of a mixture with `family`.

# Why each argument cannot go with `family`.
family_refusals <- local({
  own <- "the noise is the family's own"
  c(
    sigma = own, se = own, se_cor = own, resolution = own, random = own,
    max_sigma = "there are no outliers", outliers = "there are no outliers",
    max_gap = "a regression has no ends", direction = "the slopes are estimated"
  )
})

# The checked family, or NULL. `stated` holds the other arguments by name.
check_mixture_family <- function(family, stated) {
  family <- check_family(family)
  if (is.null(family)) {
    return(NULL)
  }
  stated <- Filter(Negate(is.null), check_present(stated, "an argument"))
  if (!is.null(stated$outliers) && !check_flag(stated$outliers, "outliers")) stated$outliers <- NULL
  for (name in intersect(names(stated), names(family_refusals))) {
    abort(
      backticks(name), " cannot go with `family`, where ", family_refusals[[name]], ". Leave it ",
      "out, or use noise = \"response\" in place of `family`."
    )
  }
  if (!identical(check_noise(stated[["noise"]]) %or% "response", "response")) {
    abort("`family` fits regressions, so `noise` can only be \"response\". Leave `noise` out.")
  }
  if (isTRUE(stated[["through"]])) {
    abort("`through = TRUE` cannot go with `family`. Give the point, or leave it out.")
  }
  if (is.numeric(stated[["k"]]) && isTRUE(min(stated[["k"]], 1) == 0)) {
    abort("With `family` every row is on a line, so `k` must be at least 1.")
  }
  family
}

# The `points` and what is `given`, with the `response` that family_response() has read.
with_family_response <- function(points, given, response) {
  p <- ncol(points)
  trials <- response$trials
  given[c("weights", "trials")] <- list(response$weights, trials)
  # A row of no trials says nothing.
  if (any(trials == 0, na.rm = TRUE)) given$weights <- (given$weights %or% 1) * !trials %in% 0
  points[, p] <- replace(response$response, is.na(points[, p] + (trials %or% 0)), NA)
  list(points = points, given = Filter(Negate(is.null), given))
}

# For a table whose last column is the response.
family_columns <- function(points, given, family) {
  if (is.null(family)) {
    return(list(points = points, given = given))
  }
  p <- ncol(points)
  response <- family_response(points[, p], family, given$weights, column_names(points)[p])
  with_family_response(points, given, response)
}

# As add_points(), for a formula's model.
add_family_points <- function(model, contrasts, family) {
  if (is.null(family)) {
    return(add_points(model, contrasts))
  }
  observed <- model$frame[[1]]
  name <- names(model$frame)[1]
  response <- chosen_response(observed, model$given$weights, model$rows, family, name)
  if (is.null(response$weights)) names(model$lookup)[names(model$lookup) == "weights"] <- "trials"
  model$frame[[1]] <- response$response
  model <- add_points(model, contrasts)
  model$frame[[1]] <- observed
  colnames(model$points)[ncol(model$points)] <- name
  model[c("points", "given")] <- with_family_response(model$points, model$given, response)
  model
}

# family_response() of some `rows` of the data. They are read in their places, so that a message
# names the user's row.
chosen_response <- function(observed, weights, rows, family, name) {
  placed <- take_rows(list(observed, weights), match(seq_len(max(rows, 0)), rows))
  take_rows(family_response(placed[[1]], family, placed[[2]], name), rows)
}

# The settings with the `family`, and with the response of a point in `through` on its link's scale.
with_family <- function(settings, family, through, offset = NULL) {
  if (is.null(family)) {
    return(settings)
  }
  settings$outliers <- FALSE
  settings$k <- at_least_one_line(settings$k)
  if (!is.null(through) && !isFALSE(through)) {
    if (!is.null(offset)) abort("With `family`, `through` cannot go with an offset.")
    p <- length(settings$point)
    settings$point[p] <- linked_response(settings$point[p], family)
  }
  c(settings, list(family = family))
}

linked_response <- function(mean, family) {
  object <- family_object(family)
  predictor <- if (object$validmu(mean)) suppressWarnings(object$linkfun(mean))
  if (!isTRUE(is.finite(predictor)) && !(mean == 0 && family$link == "identity")) {
    abort(
      "`through` gives the response ", format(mean), ", which no mean of a ", family$name,
      " line with the ", family$link, " link can be. For no intercept, use `- 1` in the formula."
    )
  }
  predictor %or% 0
}

# Whether a binomial response came as shares, with its trials in `weights`.
has_shares <- function(fit) {
  NCOL(fit$scope$frame[[1]]) <= 1 && any(fit$given$trials != 1, na.rm = TRUE)
}

# The trials of new rows, where the response alone does not give them.
new_trials <- function(fit, table, name) {
  if (!has_shares(fit)) {
    return(NULL)
  }
  code <- fit$scope$lookup[["trials"]]
  if (!is.name(code) && ".trials" %in% colnames(table)) code <- quote(.trials)
  if (length(all.vars(code)) == 0 || !all(all.vars(code) %in% colnames(table))) {
    abort(
      "The response is a share, so `", name, "` needs its trials too. Add the column ",
      backticks(if (is.name(code)) as.character(code) else ".trials"), "."
    )
  }
  trials <- look_up(code, as.data.frame(table), environment(fit$terms) %or% baseenv(), "weights")
  check_given_shape(trials, "weights", nrow(table))
}

# New `rows` with the response that was `observed` in their table, and any trials.
with_new_response <- function(fit, rows, observed, table, name) {
  trials <- new_trials(fit, table, name)
  label <- utils::tail(variable_names(fit), 1)
  response <- family_response(observed, fit$settings$family, trials, label)
  response$trials <- trials %or% response$trials
  if (any(trials < 0, na.rm = TRUE)) abort("The trials in `", name, "` must not be negative.")
  rows$points <- with_family_response(rows$points, list(), response)$points
  rows$trials <- response$trials
  rows
}

# As formula_rows(), from the conformed model `frame` of a table.
family_frame_rows <- function(fit, frame, table, name) {
  if (attr(attr(frame, "terms"), "response") == 0) {
    return(frame_to_design(frame, fit$scope$contrasts))
  }
  observed <- frame[[1]]
  if (is.logical(fit$scope$frame[[1]])) observed <- as.logical(observed)
  if (NCOL(observed) != NCOL(fit$scope$frame[[1]])) {
    abort("The response in `", name, "` must have as many columns as it had in the fit.")
  }
  frame[[1]] <- double(nrow(frame))
  with_new_response(fit, frame_to_design(frame, fit$scope$contrasts), observed, table, name)
}
