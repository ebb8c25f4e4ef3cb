# What a worker must be sent to run the methods of a recovery study. A function travels with its
# enclosing frames, but not with the workspace or with what is attached.

# A list of `globals`, a named list of objects, and `packages`, the names of those to attach.
method_needs <- function(methods) {
  needs <- list2env(list(globals = list(), packages = character(), seen = list()))
  own <- Filter(is.function, methods)
  follow_value(own, needs)
  # No code names the S3 method that it will dispatch to.
  if (length(own)) lapply(workspace_s3_methods(), follow_name, globalenv(), needs)
  mget(c("globals", "packages"), needs)
}

follow_value <- function(value, needs) {
  if (is.list(value)) {
    lapply(Filter(is.recursive, unclass(value)), follow_value, needs)
  } else if (is.environment(value) && is_unseen(value, needs)) {
    follow_value(as.list.environment(value, all.names = TRUE), needs)
  } else if (typeof(value) == "closure" && is_unseen(value, needs)) {
    free <- setdiff(globals::findGlobals(value, dotdotdot = "ignore"), names(formals(value)))
    lapply(free, follow_name, environment(value), needs)
  }
}

# Looks a name up as R would, from the environment `home`.
follow_name <- function(name, home, needs) {
  travels <- TRUE
  while (!is_package_code(home)) {
    travels <- travels && !identical(home, globalenv())
    if (exists(name, home, inherits = FALSE)) {
      return(follow_binding(name, home, travels, needs))
    }
    home <- parent.env(home)
  }
}

follow_binding <- function(name, home, travels, needs) {
  if (startsWith(environmentName(home), "package:")) {
    needs$packages <- union(needs$packages, sub("package:", "", environmentName(home)))
  } else {
    # Unlike get(), mget() lets pass an argument that is missing.
    found <- mget(name, home)
    if (!travels) needs$globals[name] <- found
    follow_value(found, needs)
  }
}

# A worker has its own copy of these, and of all that they use.
is_package_code <- function(home) {
  isNamespace(home) || identical(home, baseenv()) || identical(home, emptyenv())
}

# Whether a function or environment is the user's and is met for the first time.
is_unseen <- function(value, needs) {
  foreign <- if (is.function(value)) {
    is_package_code(environment(value))
  } else {
    is_package_code(value) || identical(value, topenv(value))
  }
  if (foreign || any(vapply(needs$seen, identical, NA, value))) {
    return(FALSE)
  }
  needs$seen <- c(needs$seen, list(value))
  TRUE
}

# The workspace's functions that are named generic.class after a function that is loaded.
workspace_s3_methods <- function() {
  homes <- lapply(loadedNamespaces(), asNamespace)
  is_loaded <- function(generic) any(vapply(homes, exists, NA, x = generic, mode = "function"))
  is_method <- function(name) {
    generics <- substring(name, 1, setdiff(gregexpr(".", name, fixed = TRUE)[[1]], 1) - 1)
    is.function(globalenv()[[name]]) && any(vapply(generics, is_loaded, NA))
  }
  Filter(is_method, grep("^[^.].*[.].", names(globalenv()), value = TRUE))
}
