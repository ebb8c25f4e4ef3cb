#' Draw points from a fit
#'
#' Draws new data sets from the fitted mixture: each line with its share, its spread and its noise,
#' and the outliers from the background. Plot one beside the data to see what the model has missed.
#'
#' With noise in every column, every coordinate is drawn, on the scale that was fitted: for
#' `log(y) ~ x` the columns are `x` and `log(y)`. A regression keeps the predictors of the fitted
#' rows and draws the response. Known errors are added, the rows of a group share a line, and a row
#' of weight 2 comes twice. Values are not rounded, and outliers are drawn from the bulk of the
#' background, so a wild value in the data does not come back.
#'
#' Large weights make large data sets. Those that would pass `options(lineclust.memory_limit)` are
#' refused: give `n`.
#'
#' @inheritParams coef.lineclust
#' @param nsim One whole number: how many data sets to draw.
#' @param seed `NULL` to use the current random stream, or one whole number for [set.seed()], in
#'   which case the stream is put back afterwards.
#' @param n One whole number: the number of points in each data set. Predictors and known errors are
#'   then sampled from the fitted rows. `NULL` means those rows as they are, which groups need.
#' @return A list of `nsim` data frames, each with the fitted columns (for a regression, its
#'   variables) and `.cluster`, the integer label that each point was drawn with; if a variable
#'   has that name, the label is `.cluster.1`. Any errors and groups are in columns named as in the
#'   data of the formula, or else `.se` and `.group`. The list has the attribute `seed`, as in
#'   [simulate()].
#' @examples
#' fit <- lineclust(Gas ~ Temp, data = MASS::whiteside)
#' drawn <- simulate(fit, seed = 1, n = 300)[[1]]
#' plot(Gas ~ Temp, data = drawn, col = .cluster + 1)
#' @importFrom stats simulate
#' @export
simulate.lineclust <- function(object, nsim = 1, seed = NULL, ..., n = NULL) {
  check_dots_empty(...)
  fit <- check_fit(object)
  nsim <- check_count(nsim, "nsim")
  n <- check_draw_count(fit, n)
  check_simulation_fits(fit, nsim, n)
  if (is.null(check_present(seed, "seed"))) {
    if (is.null(globalenv()$.Random.seed)) stats::runif(1)
    state <- globalenv()$.Random.seed
  } else {
    seed <- check_count(seed, "seed", lower = -.Machine$integer.max)
    before <- globalenv()$.Random.seed
    on.exit(put_back_stream(before))
    set.seed(seed)
    state <- structure(seed, kind = as.list(RNGkind()))
  }
  draw <- if (is_broken(fit)) drawn_broken_table else drawn_table
  draws <- lapply(seq_len(nsim), function(i) draw(fit, template_rows(fit, n)))
  structure(draws, names = paste0("sim_", seq_len(nsim)), seed = state)
}

check_simulation_fits <- function(fit, nsim, n) {
  bytes_per_table <- 1000
  # While a data set is drawn, R and the core hold about this many working copies of it.
  copies <- 3
  columns <- ncol(fit$points) + 1 + sum(vapply(fit$given, NCOL, 1))
  cure <- if (n != round(total_weight(fit)) || n <= fit$n) {
    "Lower `nsim` or `n`"
  } else {
    paste(
      "Weights are counts, so each row is drawn as often as its weight says.",
      if (is.null(fit$given$group)) "Give a smaller `n`" else "Fit with smaller weights"
    )
  }
  what <- paste(count_of(nsim, "data set"), "of", count_of(n, "point"))
  check_memory((nsim + copies) * 8 * columns * n + nsim * bytes_per_table, what, cure)
}

put_back_stream <- function(state) {
  global <- globalenv()
  if (is.null(state)) rm(".Random.seed", envir = global) else global[[".Random.seed"]] <- state
}

check_draw_count <- function(fit, n) {
  own <- round(total_weight(fit))
  if (is.null(check_present(n, "n"))) {
    return(own)
  }
  n <- check_count(n, "n")
  if (!is.null(fit$given$group) && n != own) {
    abort("A fit with groups draws its own ", count_of(own, "row"), ". Leave `n` out.")
  }
  n
}

# The numbers of n fitted rows to draw for. If n is their total weight, each comes as often as its
# weight says, in order.
template_rows <- function(fit, n) {
  rows <- which(!is.na(counted_cluster(fit)))
  weights <- fit$given$weights[rows]
  if (n != round(total_weight(fit))) {
    return(rows[sample.int(length(rows), n, replace = TRUE, prob = weights)])
  }
  if (is.null(weights)) {
    return(rows)
  }
  rows[findInterval((seq_len(n) - 0.5) / n * sum(weights), cumsum(weights)) + 1]
}

# New `points` for these fitted rows, and the `cluster` of each.
draw_points <- function(fit, chosen) {
  rows <- own_rows(fit)
  rows <- take_rows(rows[!names(rows) %in% c("weights", "labels")], chosen)
  sent <- send_rows(rows, model_columns(fit$model))
  drawn <- lapply(call_core(cpp_draw, fit, sent$table), spread_over_rows, sent$position)
  if (is_regression(fit)) {
    rows$points[, ncol(rows$points)] <- drawn$points[, ncol(drawn$points)]
  } else {
    rows$points[] <- from_model_columns(fit$model, drawn$points)
  }
  list(points = rows$points, cluster = drawn$cluster)
}

drawn_table <- function(fit, chosen) {
  drawn <- draw_points(fit, chosen)
  given <- take_rows(fit$given, chosen)
  table <- points_to_table(fit, drawn$points)
  if (!is.null(fit$scope$table)) {
    # Indexing the data frame would make a distinct name for every repeat of a row.
    table <- variable_table(take_rows(predictor_table(fit), chosen), length(chosen))
  }
  if (is_glm(fit)) {
    table <- with_drawn_response(fit, table, response_values(drawn), given, chosen)
  } else if (!is.null(fit$scope$table)) {
    kind <- time_prototype(fit$scope$frame[[1]])
    table[[names(fit$scope$frame)[1]]] <- restore_time(observed_response(c(drawn, given)), kind)
  }
  for (name in intersect(c("se", "se_cor", "group"), names(given))) {
    code <- fit$scope$lookup[[name]]
    table[[if (is.name(code)) as.character(code) else paste0(".", name)]] <- given[[name]]
  }
  covariates <- setdiff(names(fit[["membership"]]$table), names(table))
  table[covariates] <- take_rows(fit[["membership"]]$table[covariates], chosen)
  with_added_columns(table, list(.cluster = drawn$cluster))
}

# The variables on the right of a regression's formula.
predictor_table <- function(fit) {
  fit$scope$table[intersect(all.vars(fit$terms[[3]]), names(fit$scope$table))]
}
