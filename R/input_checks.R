# Checks of arguments. Each returns the value in the type that the core wants, or stops.

# Evaluates an argument, so that a missing one is a lineclust_error too.
check_present <- function(value, name) {
  with_context(value, paste0("Cannot use `", name, "`"))
}

is_single_number <- function(value) is.numeric(value) && length(value) == 1 && is.finite(value)

is_whole <- function(value) {
  is.numeric(value) && all(is.finite(value)) && all(value == round(value))
}

# One or more of them. The ends are tried first, so that a vast sequence is never laid out.
are_whole_within <- function(values, lower, upper) {
  within <- function(some) is_whole(some) && all(some >= lower & some <= upper)
  is.numeric(values) && length(values) > 0 && within(values[c(1, length(values))]) && within(values)
}

# One finite number from `lower` to `upper`; `open` leaves the ends out.
check_number <- function(value, name, lower = -Inf, upper = Inf, open = FALSE) {
  check_present(value, name)
  within <- if (open) `<` else `<=`
  if (!is_single_number(value) || !within(lower, value) || !within(value, upper)) {
    bounds <- c(
      if (lower > -Inf) paste(if (open) "above" else "at least", format(lower)),
      if (upper < Inf) paste(if (open) "below" else "at most", format(upper))
    )
    abort(
      "`", name, "` must be one finite number", if (length(bounds)) ", ",
      paste(bounds, collapse = " and "), "; it is ", describe(value), "."
    )
  }
  as.double(value)
}

check_count <- function(value, name, lower = 1, upper = .Machine$integer.max) {
  check_present(value, name)
  if (!is_single_number(value) || !is_whole(value) || value < lower || value > upper) {
    abort(
      "`", name, "` must be one whole number from ", format_count(lower), " to ",
      format_count(upper), "; it is ", describe(value), "."
    )
  }
  as.integer(value)
}

check_flag <- function(value, name) {
  check_present(value, name)
  if (!isTRUE(value) && !isFALSE(value)) {
    abort("`", name, "` must be TRUE or FALSE; it is ", describe(value), ".")
  }
  isTRUE(value)
}

# Like match.arg(): the whole of `choices` means its first element, and a prefix will do.
check_choice <- function(value, name, choices) {
  check_present(value, name)
  if (identical(value, choices)) {
    return(choices[1])
  }
  chosen <- if (is.character(value) && length(value) == 1) pmatch(value, choices) else NA
  if (is.na(chosen)) {
    abort(
      "`", name, "` must be one of ", paste0("\"", choices, "\"", collapse = ", "),
      "; it is ", describe(value), "."
    )
  }
  choices[chosen]
}

# Refuses anything in the calling function's `...`, and suggests the argument that was meant.
check_dots_empty <- function(...) {
  if (...length() == 0) {
    return(invisible())
  }
  known <- setdiff(names(formals(sys.function(sys.parent()))), "...")
  given <- setdiff(...names(), c("", NA))
  if (length(given) == 0) {
    abort("Too many unnamed arguments. The arguments are ", backticks(known), ".")
  }
  abort_unknown(given[1], known)
}

abort_unknown <- function(name, known) {
  distance <- utils::adist(name, known, ignore.case = TRUE)
  abort(
    "Unknown argument ", backticks(name), ". ",
    if (min(distance) <= 2) {
      paste0("Did you mean ", backticks(known[which.min(distance)]), "?")
    } else {
      paste0("The arguments are ", backticks(known), ".")
    }
  )
}

check_threads <- function(threads) check_count(threads, "threads", upper = 1024)

memory_limit <- function() {
  limit <- getOption("lineclust.memory_limit", 2e9)
  if (identical(limit, Inf)) limit else check_number(limit, "options(lineclust.memory_limit)", 0)
}

# Refuses to build `what` when it would take more than the limit.
check_memory <- function(bytes, what,
                         cure = "Use lineclust(), whose memory is linear in the number of points") {
  if (bytes > memory_limit()) {
    size <- function(x) format(structure(x, class = "object_size"), units = "auto", standard = "SI")
    abort(
      what, " would take ", size(bytes), ", above the limit of ", size(memory_limit()), ". ",
      cure, ", or raise options(lineclust.memory_limit)."
    )
  }
}

check_similarity_fits <- function(n) {
  check_memory(4 * n^2, paste("The similarity matrix of", format_count(n), "points"))
}

# An m x 3 integer matrix of row numbers up to n. A vector of three is one triple.
check_triples <- function(triples, n, name = "triples") {
  check_present(triples, name)
  if (is.data.frame(triples)) triples <- as.matrix(triples)
  if (is.numeric(triples) && is.null(dim(triples)) && length(triples) == 3) dim(triples) <- c(1, 3)
  if (!is.matrix(triples) || ncol(triples) != 3 || !is.numeric(triples)) {
    abort("`", name, "` must be a matrix of row numbers with three columns, one triple per row.")
  }
  bad <- which(is.na(triples) | triples < 1 | triples > n | triples != round(triples))
  if (length(bad)) {
    abort(
      "`", name, "` must hold whole numbers from 1 to ", format_count(n), "; row ",
      (bad[1] - 1) %% nrow(triples) + 1, " holds ", triples[bad[1]], "."
    )
  }
  storage.mode(triples) <- "integer"
  triples
}
