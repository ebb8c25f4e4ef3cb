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

# R puts the reason why a file cannot be opened in a warning, and reports a full disk by a warning
# alone. The warning must not unwind the call, which would leave its connection open.
with_file_errors <- function(expr, context, cure = "Check the path and permissions") {
  reasons <- character()
  note <- function(condition) reasons <<- c(reasons, conditionMessage(condition))
  value <- tryCatch(
    withCallingHandlers(expr, warning = function(w) {
      note(w)
      invokeRestart("muffleWarning")
    }),
    error = function(e) if (needs_no_context(e)) stop(e) else note(e)
  )
  if (length(reasons)) abort(context, ": ", reasons[1], ". ", cure, ".")
  value
}
