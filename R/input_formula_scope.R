# Where a formula's names are found, and which of them a fit keeps.

# The value of an argument that is looked up in `data` and then in `home`. Failing that it is the
# ordinary `value`, as when a function hands on its own argument with a formula from elsewhere.
look_up <- function(code, data, home, name, value) {
  attempt <- function(expr) {
    tryCatch(expr, error = function(e) if (is_time_limit(e)) stop(e) else e)
  }
  found <- attempt(eval(code, data, home))
  if (inherits(found, "error") || is.function(found)) {
    ordinary <- attempt(value)
    if (!inherits(ordinary, "error")) found <- ordinary
  }
  if (inherits(found, "error")) abort("Cannot use `", name, "`: ", conditionMessage(found))
  found
}

# A list of the variables that come from the data or have one value per row, unlike constants.
row_variables <- function(terms, data, n) {
  names <- all.vars(terms)
  values <- lapply(stats::setNames(nm = names), function(name) {
    if (name %in% names(data)) data[[name]] else get0(name, environment(terms))
  })
  values[names %in% names(data) | vapply(values, NROW, 1) == n]
}

# Those that are vectors or matrices, as a data frame.
variable_table <- function(variables, n) {
  plain <- vapply(variables, function(values) is.atomic(values) && NROW(values) == n, NA)
  structure(variables[plain], class = "data.frame", row.names = .set_row_names(n))
}

find_all <- function(names, home, mode = "any") {
  found <- mget(as.character(names), home, mode, ifnotfound = list(NULL), inherits = TRUE)
  Filter(Negate(is.null), found)
}

# What the formula needs besides new data. The caller's environment could hold anything, and would
# travel with the fit to every file and worker.
portable_environment <- function(terms, per_row, lookup) {
  home <- environment(terms)
  variables <- attr(terms, "predvars")
  called <- called_functions(as.call(c(quote(list), variables, lookup)))
  functions <- Filter(
    function(f) !is.primitive(f) && !identical(environment(f), .BaseNamespaceEnv),
    find_all(called, home, "function")
  )
  needed <- c(functions, find_all(setdiff(all.vars(variables), per_row), home))
  if (length(needed) == 0) globalenv() else list2env(needed, parent = globalenv())
}

called_functions <- function(code) {
  if (!is.call(code)) {
    return(character())
  }
  own <- if (is.name(code[[1]])) as.character(code[[1]])
  unique(c(own, unlist(lapply(as.list(code), called_functions))))
}

# The data that a formula took from a function's frame, where update() could not find them again.
local_inputs <- function(names, data, home) {
  if (identical(home, globalenv())) {
    return(list())
  }
  Filter(Negate(is.function), find_all(setdiff(names, names(data)), home))
}
