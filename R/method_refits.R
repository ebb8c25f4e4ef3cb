# Many fits of one model to other rows, as stability() and anova() make them.

most_refits <- 1e6

check_refittable <- function(fit, name) {
  fit <- check_fit(fit, name)
  if (is.null(fit$settings[["k"]])) {
    abort(
      "`", name, "` was saved by an earlier release, which did not record what was asked for. ",
      "Fit it again, with update() for example."
    )
  }
  fit
}

# The fit of other rows, or the error if they cannot have one: a resample may hold too few distinct
# points, for example.
refit <- function(rows, settings) {
  tryCatch(fit_rows(rows, settings, thread_option()), lineclust_error = identity)
}

is_failure <- function(result) inherits(result, "error")

# The values of `work(input)` in `times` runs, without those that are errors. Each run has its own
# seed from the random stream, so the plan and the batches do not matter.
repeat_refits <- function(work, input, times, threads, progress) {
  seeds <- sample.int(largest_seed, times)
  status <- status_line(function(done) sprintf("Refit %d of %d", done, times))
  on.exit(status$close())
  done <- 0
  count <- function(batch) {
    done <<- done + length(batch)
    if (progress) status$update(done)
  }
  batches <- keeping_random_state({
    pool <- refit_pool()
    size <- if (pool$size == 1) 1 else ceiling(times / (pool$size * batches_per_worker))
    calls <- lapply(split(seeds, (seq_len(times) - 1) %/% size), function(seeds) {
      as.call(list(run_seeded, seeds, work, input, threads))
    })
    run_calls(calls, pool, count)
  })
  lost <- Find(is_failure, batches)
  if (!is.null(lost)) abort("Cannot finish the refits: ", conditionMessage(lost))
  successes(do.call(c, batches))
}

# A future costs more than a small fit, so a sequential plan goes without.
refit_pool <- function() {
  if (!requireNamespace("future", quietly = TRUE) || inherits(future::plan("next"), "sequential")) {
    return(serial_pool)
  }
  future_pool(list(globals = list(), packages = "lineclust"))
}

run_seeded <- function(seeds, work, input, threads) {
  old <- options(lineclust.threads = threads)
  on.exit(options(old))
  lapply(seeds, function(seed) {
    set_default_seed(seed)
    work(input)
  })
}

successes <- function(results) {
  failed <- vapply(results, is_failure, NA)
  if (any(failed)) {
    report <- if (all(failed)) abort else warn
    report(
      format_count(sum(failed)), " of ", count_of(length(results), "refit"), " failed",
      if (!all(failed)) ", and the result rests on the others", ". The first: ",
      conditionMessage(results[failed][[1]])
    )
  }
  results[!failed]
}
