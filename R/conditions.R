# Errors and warnings, and the wording that they share.

# Stops with a lineclust_error. The pieces say what is wrong, where, and what to do.
abort <- function(...) {
  stop(errorCondition(paste0(...), class = "lineclust_error"))
}

warn <- function(...) {
  warning(warningCondition(paste0(...), class = "lineclust_warning"))
}

# Gives the class to an error from elsewhere: the C++ core, a formula, a file.
with_context <- function(expr, context) {
  tryCatch(expr, error = function(e) {
    if (inherits(e, "lineclust_error")) stop(e)
    abort(context, ": ", conditionMessage(e))
  })
}

# A short description of a value, for "not ..." in a message.
describe <- function(value) {
  if (is.null(value)) {
    "NULL"
  } else if (is.atomic(value) && is.vector(value) && length(value) %in% 1:4) {
    paste(deparse(unname(value), control = NULL), collapse = "")
  } else {
    sprintf("a %s of length %d", class(value)[1], length(value))
  }
}

backticks <- function(names) paste0("`", names, "`", collapse = ", ")

format_count <- function(count) format(count, big.mark = ",", scientific = FALSE, trim = TRUE)
