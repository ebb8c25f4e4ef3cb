# The methods of a recovery study, and the scoring of one batch of data sets.

# The theory wants a number that grows, but more slowly than the root of n.
held_out_triples <- function(n) floor(n^0.4)

study_methods <- list(
  oracle = function(x, setting) oracle_labels(x, setting$angle),
  spectral = function(x) tls_spectral(x),
  refined = function(x) tls_spectral(x, refine = TRUE),
  algorithm1 = function(x, setting) tls_spectral(x, threshold = theory_threshold(setting$sigma)),
  algorithm2 = function(x) tls_spectral(x, m = held_out_triples(nrow(x))),
  algorithm2_refined = function(x) tls_spectral(x, m = held_out_triples(nrow(x)), refine = TRUE),
  clique_averaging = function(x) spectral_labels(clique_averaging(x)),
  lineclust = function(x) lineclust(x, k = 2)
)

# A named list of built-in names and functions.
check_study_methods <- function(methods) {
  if (is.function(check_present(methods, "methods"))) methods <- list(custom = methods)
  if (!(is.character(methods) || is.list(methods)) || length(methods) == 0) {
    abort("`methods` must be names or a list of named functions; it is ", describe(methods), ".")
  }
  methods <- as.list(methods)
  labels <- if (is.null(names(methods))) character(length(methods)) else names(methods)
  unnamed <- labels %in% c("", NA)
  methods <- Map(check_study_method, methods, sprintf("methods[[%d]]", seq_along(methods)), unnamed)
  labels[unnamed] <- as.character(methods[unnamed])
  if (anyDuplicated(labels)) {
    abort("`methods` has \"", labels[anyDuplicated(labels)], "\" twice. Give each its own name.")
  }
  stats::setNames(methods, labels)
}

check_study_method <- function(method, where, unnamed) {
  if (!is.function(method)) {
    return(check_choice(method, where, names(study_methods)))
  }
  if (unnamed) abort("`", where, "` is a function with no name. Name it, as in list(mine = f).")
  method
}

# Runs on a worker. Returns one row per job and method, and calls `tick` after each job.
# `settings` is a list of the options to run the methods under.
score_batch <- function(jobs, methods, settings, tick) {
  old <- options(settings)
  on.exit(options(old))
  scores <- keeping_random_state(lapply(seq_len(nrow(jobs)), function(i) {
    setting <- lapply(jobs[c("n", "sigma", "angle", "rho")], `[`, i)
    rows <- lapply(methods, function(method) try_score(score_method(method, setting, jobs$seed[i])))
    tick()
    rows
  }))
  score_table(jobs, methods, unlist(scores, recursive = FALSE, use.names = FALSE))
}

# A future holds warnings back until its batch is done, which is too late for `warn = 2` to make
# one an error of the method that gave it.
try_score <- function(score) {
  tryCatch(
    withCallingHandlers(score, warning = function(w) {
      if (getOption("warn") >= 2) stop("(converted from warning) ", conditionMessage(w))
    }),
    error = function(e) if (is_time_limit(e)) stop(e) else failed_score(e)
  )
}

score_method <- function(method, setting, seed) {
  if (is.character(method)) method <- study_methods[[method]]
  set_default_seed(seed)
  d <- do.call(rlinemix, setting)
  x <- cbind(x = d$x, y = d$y)
  found <- if ("setting" %in% names(formals(method))) method(x, setting = setting) else method(x)
  labels <- if (is.list(found)) found[["cluster"]] else found
  if (!is.atomic(labels) || length(labels) != setting$n || anyNA(labels)) {
    abort(
      "A method must return ", setting$n, " labels with no NA, or a list that holds them as ",
      "`cluster`; it returned ", describe(found), "."
    )
  }
  list(
    misclassified = misclassified(labels, d$line), ari = ari(labels, d$line),
    failure = NA_character_
  )
}

failed_score <- function(error) {
  message <- paste(conditionMessage(error), collapse = " ")
  list(misclassified = NA_integer_, ari = NA_real_, failure = message)
}

# `scores` is a list with an entry per job and method, the methods varying fastest.
score_table <- function(jobs, methods, scores) {
  data.frame(
    job = rep(jobs$job, each = length(methods)), method = rep(names(methods), nrow(jobs)),
    misclassified = vapply(scores, `[[`, 0L, "misclassified"),
    ari = vapply(scores, `[[`, 0, "ari"), failure = vapply(scores, `[[`, "", "failure")
  )
}
