# Arguments that name some of a regression's terms, and the coefficients that the lines share.
#
# A "design" has a formula's `terms`, and for each predictor the number of the term that it comes
# from, as `assign`.

is_formula <- function(value, name) inherits(check_present(value, name), "formula")

# The design of points whose predictors are each a term.
design_of_columns <- function(points) {
  names <- lapply(utils::head(column_names(points), -1), as.name)
  right <- Reduce(function(a, b) call("+", a, b), names)
  list(terms = stats::terms(eval(call("~", right))), assign = seq_along(names))
}

check_one_sided <- function(value, name, example) {
  if (!is_formula(value, name) || length(value) != 2) {
    abort(
      "`", name, "` must be a formula with no left side, such as ", example, "; it is ",
      if (inherits(value, "formula")) deparse1(value) else describe(value), "."
    )
  }
}

check_regression <- function(settings, what) {
  if (!settings$regression) {
    abort(what, " is for regressions. Use noise = \"response\", or leave it out.")
  }
}

# The terms of such an argument, in which a dot stands for all of the design's.
named_terms <- function(formula, name, design) {
  all <- stats::reformulate(c("1", attr(design$terms, "term.labels")))
  with_context(stats::terms(stats::update(all, formula)), paste0("Cannot read `", name, "`"))
}

# 1 for each predictor that comes from one of these terms, and 0 for the others.
columns_of_terms <- function(terms, name, design) {
  # `a:b` and `b:a` are one term.
  keys <- function(terms) {
    coding <- attr(terms, "factors")
    key <- function(term) toString(sort(rownames(coding)[coding[, term] > 0]))
    vapply(attr(terms, "term.labels"), key, "")
  }
  at <- match(keys(terms), keys(design$terms))
  stray <- c(attr(terms, "term.labels")[is.na(at)], if (!is.null(attr(terms, "offset"))) "offset()")
  if (length(stray) > 0) {
    abort(
      "`", name, "` names ", some_of(stray), ", which the regression does not have as a term. ",
      "Add it there, or leave it out."
    )
  }
  as.double(design$assign %in% at)
}

# The settings with `parallel` as a formula: `shared` marks its predictors, unless that is all.
with_shared <- function(settings, parallel, design) {
  if (!is_formula(parallel, "parallel")) {
    return(settings)
  }
  check_one_sided(parallel, "parallel", "~ b")
  check_regression(settings, "A formula for `parallel`")
  shared <- columns_of_terms(named_terms(parallel, "parallel", design), "parallel", design)
  if (all(shared == 0)) {
    abort(
      "`parallel` names no term. Name those whose coefficients the lines share, or for a shared ",
      "intercept use `through`."
    )
  }
  if (all(shared == 1)) {
    return(check_combination(replace(settings, "parallel", TRUE)))
  }
  if (settings$free_point) {
    abort("A formula for `parallel` cannot go with `through = TRUE`. Give the point, or drop one.")
  }
  c(settings, list(shared = shared))
}

# The design's terms that some of the `arguments` name, and that a refit therefore needs.
held_terms <- function(arguments, design) {
  columns <- lapply(Filter(function(value) inherits(value, "formula"), arguments), function(value) {
    which(columns_of_terms(named_terms(value, "", design), "", design) > 0)
  })
  attr(design$terms, "term.labels")[unique(design$assign[unlist(columns)])]
}

# For each predictor, whether all the lines have one coefficient for it.
shared_columns <- function(fit) {
  rep_len(fit$settings$parallel | (fit$settings[["shared"]] %or% 0) > 0, ncol(fit$points) - 1)
}

shared_note <- function(fit) {
  if (!is.null(fit$settings[["shared"]]) && fit$k > 1) {
    names <- variable_names(fit)[which(shared_columns(fit))]
    paste0(
      "The lines share the coefficient", if (length(names) > 1) "s", " of ",
      toString(names, width = 60), "."
    )
  }
}
