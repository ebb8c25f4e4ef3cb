# Errors and warnings, and the wording that they share.

# Stops with a lineclust_error. The arguments say what is wrong, where, and what to do.
abort <- function(...) {
  stop(errorCondition(paste0(...), class = "lineclust_error"))
}

warn <- function(...) {
  warning(warningCondition(paste0(...), class = "lineclust_warning"))
}

inform <- function(...) {
  note <- simpleMessage(paste0(..., "\n"))
  class(note) <- c("lineclust_message", class(note))
  message(note)
}

# Whether an error comes from setTimeLimit(). It can arrive anywhere and is no fault of the code
# that it stops, so a handler must pass it on. R gives it no class, only these words. `quoted` also
# finds them inside another package's message.
is_time_limit <- function(error, quoted = FALSE) {
  words <- gettext(
    paste("reached", c("elapsed", "CPU", "session elapsed", "session CPU"), "time limit"),
    domain = "R"
  )
  text <- paste(conditionMessage(error), collapse = " ")
  any(if (quoted) vapply(words, grepl, NA, text, fixed = TRUE, useBytes = TRUE) else words == text)
}

needs_no_context <- function(error) inherits(error, "lineclust_error") || is_time_limit(error)

# Gives the class to an error from elsewhere: the C++ core, a formula, a file.
with_context <- function(expr, context) {
  tryCatch(expr, error = function(e) {
    if (needs_no_context(e)) stop(e)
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
    sprintf("a %s of length %.0f", class(value)[1], length(value))
  }
}

`%or%` <- function(value, otherwise) if (is.null(value)) otherwise else value

backticks <- function(names) paste0("`", names, "`", collapse = ", ")

format_count <- function(count) format(count, big.mark = ",", scientific = FALSE, trim = TRUE)

percent <- function(share) paste0(round(100 * share), "%")
