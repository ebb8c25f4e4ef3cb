# Hands the batches of a recovery study to the workers of the current future plan.

# Small enough that an interruption loses little.
largest_default_batch <- 100

# The scores of all `jobs`. Each batch that a worker finishes goes to `save` at once.
run_study_jobs <- function(jobs, methods, threads, batch_size, save) {
  if (nrow(jobs) == 0) {
    return(NULL)
  }
  has_progressr <- requireNamespace("progressr", quietly = TRUE)
  tick <- if (has_progressr) progressr::progressor(nrow(jobs)) else no_progress
  pool <- serial_pool
  if (requireNamespace("future", quietly = TRUE)) {
    pool <- future_pool(with_context(method_needs(methods), "Cannot find what `methods` needs"))
  }
  if (is.null(batch_size)) {
    batch_size <- min(ceiling(nrow(jobs) / (pool$size * batches_per_worker)), largest_default_batch)
  }
  settings <- list(lineclust.threads = threads, warn = getOption("warn"))
  run <- function(jobs, size, pool) {
    # An error from the pool is taken for a lost worker, so its warnings must stay warnings.
    old <- options(warn = min(settings$warn, 1))
    on.exit(options(old))
    batches <- split(jobs, (seq_len(nrow(jobs)) - 1) %/% size)
    calls <- lapply(batches, function(batch) {
      as.call(list(score_batch, batch, methods, settings, tick))
    })
    results <- run_calls(calls, pool, save)
    lost <- vapply(results, inherits, NA, "error")
    list(scores = results[!lost], lost = do.call(rbind, batches[lost]), errors = results[lost])
  }

  first <- run(jobs, batch_size, pool)
  # Where one death can take other calls with it, the suspects run alone.
  if (!is.null(pool$restart)) pool$size <- 1
  second <- if (!is.null(first$lost)) run(first$lost, 1, pool)
  lost <- if (!is.null(second$lost)) lost_scores(second$lost, methods, second$errors)
  do.call(rbind, unname(c(first$scores, second$scores, list(lost))))
}

no_progress <- function() NULL

# `errors` has one entry per job.
lost_scores <- function(jobs, methods, errors) {
  warn(
    nrow(jobs), " data set(s) were lost with their worker, and are recorded as failures. Set the ",
    "future plan again and repeat the call; with `checkpoint`, only those are run. The cause: ",
    conditionMessage(errors[[1]])
  )
  score_table(jobs, methods, rep(lapply(errors, failed_score), each = length(methods)))
}
