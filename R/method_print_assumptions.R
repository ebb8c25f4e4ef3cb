# What a printed fit says of the choices that its model made unasked.

trait_words <- c(
  `heavy tails` = "The noise has heavy tails about", strays = "Some points stray far from",
  bends = "The points bend slightly about", grows = "The noise grows along"
)

# The ways in which the model departs from straight, even bands of normal noise.
shape_notes <- function(fit) {
  unlist(lapply(names(trait_words), function(trait) {
    lines <- lines_where(fit$view$lines, function(line) trait %in% line$traits)
    if (length(lines) > 0) paste0(trait_words[[trait]], " ", name_lines(fit, lines), ".")
  }))
}

# For each flat, the names of the columns that it takes as free of noise.
exact_columns <- function(fit) {
  names <- variable_names(fit)[fit$model$columns]
  lapply(fit$view$lines, function(line) {
    names[colSums(fit$view$metric[which(line$exact == 1), , drop = FALSE] != 0) > 0]
  })
}

exact_notes <- function(fit) {
  columns <- exact_columns(fit)
  unlist(lapply(unique(columns[lengths(columns) > 0]), function(names) {
    lines <- which(vapply(columns, identical, NA, names))
    strwrap(paste0(
      paste(lines_that(fit, lines, "takes", "take"), collapse = " "), " ", some_of(names),
      " as exact, as a regression would."
    ))
  }))
}

# Large counts are served well by normal noise, and cannot be told from rounded measurements.
counts_note <- function(fit) {
  small <- 10
  least_share <- 0.1
  if (!is_regression(fit) && !has_response(fit) || is_glm(fit)) {
    return(NULL)
  }
  response <- observed_response(own_rows(fit))[!is.na(counted_cluster(fit))]
  whole <- all(abs(response - round(response)) < negligible_entry * pmax(response, 1))
  counts <- if (whole) round(response)
  if (length(unique(counts)) > 2 && min(counts) >= 0 && mean(counts < small) >= least_share) {
    "The response is in whole numbers. If they are counts, use `family = poisson`."
  }
}
