#' Find lines or regressions in the variables of a formula
#'
#' `y ~ x` finds lines, `y ~ a + b` finds planes, and `~ a + b + c` finds lines in three
#' dimensions. With `noise = "response"` the formula is that of [lm()], and the fit is a mixture of
#' regressions.
#'
#' @section Which model a formula gets:
#' By default each term is a coordinate of the points, and every coordinate may be noisy. The
#' response then only decides how results are written: [coef()][coef.lineclust] solves for it. The
#' slope of a single line can be much steeper than that of `lm()`. Each value of a predictor that
#' takes only a few, such as a dose, can then pass for a vertical line. A message says so unless you
#' give `noise`.
#'
#' A formula that can only be a regression is fitted as one: that is one with a factor, an
#' interaction, an offset, or several terms of one variable, such as `poly(x, 2)`. A regression may
#' have up to 199 terms besides the intercept. A term that is aliased with earlier ones, in all the
#' rows or in those of one line, has the coefficient `NA` there and counts as 0 in predictions.
#'
#' A [`family`][glm-mixtures], or a formula for `parallel` or `random`, asks for regressions too. So
#' does a constant response, which is one level line.
#'
#' In both models `y ~ x - 1` puts every line through the origin, and `y ~ x | id` keeps the rows of
#' each `id` on one line.
#'
#' `y ~ 1` finds the levels of one variable. They are regressions with an intercept alone, and are
#' drawn against the number of the row, which the `points` hold as `Index`. The order of the rows
#' plays no part in the fit. For levels that follow one another in time, give
#' [`along`][broken-lines].
#'
#' @section Variables:
#' Terms may be transformed, as in `log(y) ~ sqrt(x)`, and [predict()][predict.lineclust] transforms
#' new data in the same way. As with `lm()`, `scale()` and `poly()` remember the fitted data, and a
#' term such as `I(x - mean(x))` does not.
#'
#' `weights`, `se`, `se_cor`, `group`, `labels` and `subset` are looked up in `data` first. A dot in
#' the formula stands for all the columns of `data` but the response and those that the first five
#' name. A missing weight, error or group is refused, unless `na.action` takes its row out. A row of
#' weight 0 needs no error or group.
#'
#' @inheritParams lineclust
#' @param x A formula, with or without a response.
#' @param data A data frame, a list, or a matrix with column names; or `NULL` to take the
#'   variables from the formula's environment.
#' @param dim As in [lineclust()], or `NULL` for the number of predictors if there is a response,
#'   and 1 if there is none.
#' @param subset A logical vector with one entry per row, or a vector of row numbers: the rows to
#'   use. `NA` counts as `FALSE`.
#' @param na.action A function, its name, or `NULL` for none. By default, and with [na.exclude()],
#'   an incomplete row keeps its place with the label `NA`. [na.omit()] drops it, and [na.fail()]
#'   refuses it.
#' @param noise One string, `"all"` or `"response"`; or `NULL` to let the formula decide. Or a
#'   numeric vector with the relative noise of each term and then of the response; with names it
#'   may be in any order.
#' @param through `NULL`, `TRUE`, or a point. A numeric vector holds a value for each term and then
#'   the response, on the scale that is fitted. A list, vector or row of data that names the
#'   formula's variables, such as `list(x = 1, y = 10)`, is transformed as the data are. So is
#'   `c(x0, y0)` for a curve in one variable. `TRUE` is not for curves or factors.
#' @param contrasts `NULL`, or a named list of contrasts for the factors, as in [lm()].
#' @return A fit as from [lineclust()]. For a regression its `points` are the model matrix, without
#'   the intercept, and then the response less any offset. It also has:
#'   * `terms`: the formula's terms. Their environment holds a copy of the constants and functions
#'     that the formula names, and none of the data.
#'   * `variables`: the names of the variables that new data must have.
#'   * `rows`: the row of `data` that each entry of `cluster` belongs to.
#'   * `na.action`: what that function recorded, if it dropped rows.
#'   * `scope`: what the methods keep of the formula's variables.
#' @examples
#' lineclust(Gas ~ Temp, data = MASS::whiteside)
#' lineclust(Gas ~ Temp, data = MASS::whiteside, noise = "response")
#'
#' crabs <- lineclust(log(CW) ~ log(FL), data = MASS::crabs, subset = sex == "M", k = 2)
#' table(crabs$cluster, MASS::crabs$sp[crabs$rows])
#' predict(crabs, data.frame(FL = 15, CW = c(33, 37)))
#'
#' # Growth curves: all the weighings of a chick lie on one.
#' chicks <- lineclust(log(weight) ~ poly(Time, 2) | Chick, data = ChickWeight, k = 3)
#' plot(chicks)
#' @export
lineclust.formula <- function(x, data = NULL, k = NULL, # nolint: object_name.
                              outliers = NULL, ..., dim = NULL,
                              subset = NULL, na.action = stats::na.pass, # nolint: object_name.
                              noise = NULL, sigma = NULL, resolution = NULL, through = NULL,
                              parallel = FALSE, weights = NULL, se = NULL, group = NULL,
                              labels = NULL, max_sigma = NULL, max_gap = NULL, contrasts = NULL,
                              se_cor = NULL, direction = NULL, membership = NULL, random = NULL,
                              family = NULL, along = NULL, joined = TRUE, slopes = NULL,
                              progress = interactive(),
                              threads = getOption("lineclust.threads", 2)) {
  check_dots_empty(...)
  data <- check_formula_data(data, "data")
  along <- check_along(along, joined, slopes)
  model <- read_formula(with_along(x, along), data, list(
    weights = substitute(weights), se = substitute(se), group = substitute(group),
    labels = substitute(labels), se_cor = substitute(se_cor), subset = substitute(subset)
  ))
  find <- function(name, value) look_up(model$lookup[[name]], data, model$home, name, value)
  given <- shaped_given(
    nrow(model$frame), find("weights", weights), find("se", se), find("group", group),
    find("labels", labels), find("se_cor", se_cor)
  )
  if (!is.null(along)) {
    check_along_alone(given, noise, list(
      dim = dim, sigma = sigma, resolution = resolution, through = through, parallel = parallel,
      max_sigma = max_sigma, max_gap = max_gap, direction = direction, membership = membership,
      random = random
    ))
    check_threads(threads)
    model <- choose_rows(c(model, regression = TRUE), given, find("subset", subset), na.action)
    fit <- lineclust_along(
      model, x, data, along, contrasts, progress, k, outliers, family, joined, slopes
    )
    fit$call <- generic_call(match.call())
    return(fit)
  }
  family <- check_mixture_family(family, c(given, list(
    k = k, outliers = outliers, noise = noise, sigma = sigma, resolution = resolution,
    through = through, max_sigma = max_sigma, max_gap = max_gap, direction = direction,
    random = random
  )))
  if (!is.null(family) || is_formula(parallel, "parallel") || is_formula(random, "random")) {
    noise <- check_noise(noise) %or% "response"
  }
  model$regression <- choose_regression(
    check_noise(noise), model$frame, model$curved, check_present(dim, "dim"), family
  )
  covariates <- read_membership(membership, data, nrow(model$frame))
  given$membership <- membership_gaps(covariates)
  model <- choose_rows(model, given, find("subset", subset), na.action)
  model <- add_family_points(model, check_present(contrasts, "contrasts"), family)
  check_few_predictors(model, dim)
  covariates <- membership_design(
    covariates, model$rows, counted_rows(c(list(points = model$points), model$given))
  )
  model$given$membership <- covariates$matrix
  rows <- checked_rows(model$points, model$given, model$regression, model$rows, model$excused)
  fields <- formula_fields(model, data)
  fields$scope$through <- point_in_variables(check_present(through, "through"), model)

  settings <- fit_settings(
    rows$points, model$regression, k, outliers, dim %or% formula_dim(model), sigma, resolution,
    formula_through(through, model, fields), parallel, max_sigma, max_gap
  )
  settings <- with_noise_ratios(settings, noise, rows$points)
  settings <- with_shared(with_family(settings, family, through, rows$offset), parallel, model)
  settings <- with_levels_only(with_direction(settings, direction, rows$points), model$terms)
  settings <- with_random(settings, random, model, rows)
  fields$scope$held <- held_terms(list(parallel, random), model)
  fit <- fit_rows(rows, settings, threads, progress)
  fit$call <- generic_call(match.call())
  fit[names(fields)] <- fields
  fit$membership <- covariates$field
  report_design_variables(model, noise)
  report_fit(fit)
  fit
}

check_formula_data <- function(data, name) {
  check_present(data, name)
  if (is.matrix(data) && !is.null(colnames(data))) data <- as.data.frame(data)
  if (!is.null(data) && !is.list(data)) {
    abort(
      "`", name, "` must be a data frame, or a matrix with column names, that holds the ",
      "formula's variables; it is ", describe(data), ".", family_hint(data)
    )
  }
  data
}

# The formula on all the rows of the data. `lookup` is the code of the arguments to find there.
read_formula <- function(formula, data, lookup) {
  environment(formula) <- environment(formula) %or% globalenv()
  parts <- split_group(formula)
  if (!is.null(parts$group) && !is.null(lookup$group)) {
    abort("Give the groups either after `|` in the formula or as `group`, not both.")
  }
  lookup$group <- parts$group %or% lookup$group
  reserved <- unlist(lapply(lookup[names(lookup) != "subset"], all.vars))
  terms <- model_terms(parts$formula, data, reserved)
  frame <- formula_frame(terms, data, "Cannot evaluate the formula")
  variables <- row_variables(terms, data, nrow(frame))
  list(
    frame = frame, terms = attr(frame, "terms"), home = environment(formula), lookup = lookup,
    bar = parts$group, variables = variables, curved = is_curved(frame, data)
  )
}

# Keeps the `rows` that `subset` and `na.action` leave. Those that na.exclude() takes out keep their
# place, and are `excused`.
choose_rows <- function(model, given, subset, action) {
  n <- nrow(model$frame)
  rows <- subset_rows(subset, n)
  model$dropped <- dropped_rows(model$frame, given, rows, action)
  in_place <- inherits(model$dropped, "exclude")
  model$excused <- as.integer(if (in_place) model$dropped)
  model$rows <- if (in_place || length(model$dropped) == 0) rows else rows[-model$dropped]
  model$frame <- frame_rows(model$frame, model$rows)
  model$given <- take_rows(given, model$rows)
  if (model$regression) model$table <- frame_rows(variable_table(model$variables, n), model$rows)
  model
}

add_points <- function(model, contrasts) {
  check_contrasts(contrasts, model$frame)
  if (model$regression) {
    complete <- replace(stats::complete.cases(model$frame), model$excused, FALSE)
    model$frame <- settle_factors(model$frame, complete)
    design <- frame_to_design(model$frame, contrasts)
    model$points <- design$points
    model$given$offset <- design$offset
    model$contrasts <- design$contrasts
    model$assign <- design$assign
  } else {
    model$points <- frame_to_points(model$frame)
  }
  if (ncol(model$points) < 2) abort("The formula has one variable. Give two or more: ~ a + b.")
  check_values(model$points, allow_missing = TRUE, model$rows)
  model
}

formula_dim <- function(model) {
  if (model$regression) {
    return(ncol(model$points) - 1)
  }
  if (attr(model$terms, "response") == 1) ncol(model$points) - NCOL(model$frame[[1]]) else 1
}

# What a fit keeps of its formula. In the `scope`, `table` holds the variables of a regression.
formula_fields <- function(model, data) {
  terms <- model$terms
  variables <- as.character(names(model$variables))
  lookup <- Filter(is.language, model$lookup)
  environment(terms) <- portable_environment(terms, variables, lookup)
  attr(model$frame, "terms") <- NULL
  inputs <- local_inputs(c(variables, unlist(lapply(lookup, all.vars))), data, model$home)
  fields <- list(
    variables = variables, terms = terms, rows = model$rows,
    scope = list(
      frame = model$frame, table = model$table, contrasts = model$contrasts, lookup = lookup,
      bar = model$bar, inputs = inputs
    )
  )
  fields$na.action <- model$dropped
  fields
}
