# Paths, and errors from the file system.

check_path <- function(path, name) {
  check_present(path, name)
  if (!is.character(path) || length(path) != 1 || is.na(path) || path == "") {
    abort("`", name, "` must be one path, as a string; it is ", describe(path), ".")
  }
  path
}

# R would take a bare "stdin" or "clipboard" for something other than a file.
full_path <- function(path) file.path(normalizePath(dirname(path)), basename(path))

# R gives the reason why a file cannot be opened in a warning, ahead of a bare error.
with_file_errors <- function(expr, context) {
  reason <- NULL
  tryCatch(
    withCallingHandlers(expr, warning = function(w) {
      reason <<- conditionMessage(w)
      invokeRestart("muffleWarning")
    }),
    error = function(e) {
      abort(context, ": ", c(reason, conditionMessage(e))[1], ". Check the path and permissions.")
    }
  )
}
