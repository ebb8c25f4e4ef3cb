# Runs calls on the workers of the current future plan, and outlives the loss of one.

# Enough batches to even out the load.
batches_per_worker <- 8
# A scheduler's plan may report no limit on its workers.
most_open_futures <- 1000
seconds_between_polls <- 0.02
# Sessions take a second or two to restart, and those that keep dying have a fault that it will not
# cure. Forks cost nothing.
most_restarts <- c(multisession = 20, multicore = Inf)

# A pool runs `size` calls at a time: `start` gives a handle, which `value` redeems once `ready`.
# It has `restart` if it needs one after losing a worker.
serial_pool <- list(size = 1, start = eval, ready = function(handle) TRUE, value = identity)

# `needs` has the `globals` to send and the `packages` to attach.
future_pool <- function(needs) {
  force(needs)
  list(
    size = min(future::nbrOfWorkers(), most_open_futures),
    start = function(call) {
      # The batch seeds itself, which `seed = NULL` tells future.
      future::future(
        call,
        substitute = FALSE, envir = globalenv(), globals = needs$globals,
        packages = needs$packages, seed = NULL
      )
    },
    ready = future::resolved, value = future::value,
    restart = plan_restarter()
  )
}

# One dead worker can make a plan fail further futures, until it is set anew. NULL for a plan whose
# workers are not its own to start.
plan_restarter <- function() {
  most <- most_restarts[names(most_restarts) %in% class(future::plan("next"))]
  if (length(most) == 0) {
    return(NULL)
  }
  restarts <- 0
  function() {
    restarts <<- restarts + 1
    if (restarts <= most) {
      old <- future::plan(future::sequential)
      with_context(future::plan(old), "Cannot restart the workers; set the future plan again")
    }
  }
}

# Each call's value, or the error if its worker was lost.
run_calls <- function(calls, pool, save) {
  results <- vector("list", length(calls))
  running <- list()
  started <- 0
  broken <- FALSE
  while (started < length(calls) || length(running) > 0) {
    room <- if (broken) 0 else min(pool$size - length(running), length(calls) - started)
    if (room > 0) {
      started <- started + 1
      handle <- tryCatch(pool$start(calls[[started]]), error = lost_worker)
      running <- c(running, list(list(index = started, handle = handle)))
      next
    }
    arrived <- await_any(running, pool)
    done <- !vapply(arrived, is.null, NA)
    lost <- vapply(arrived, inherits, NA, "error")
    lapply(arrived[done & !lost], save)
    results[vapply(running[done], `[[`, 0, "index")] <- arrived[done]
    running <- running[!done]
    broken <- !is.null(pool$restart) && any(broken, lost)
    if (broken && length(running) == 0) {
      pool$restart()
      broken <- FALSE
    }
  }
  results
}

# An entry per running task: NULL if it still runs, which at least one does not.
await_any <- function(running, pool) {
  repeat {
    arrived <- lapply(running, function(task) collect_if_ready(task$handle, pool))
    if (any(lengths(arrived) > 0)) {
      return(arrived)
    }
    Sys.sleep(seconds_between_polls)
  }
}

collect_if_ready <- function(handle, pool) {
  if (inherits(handle, "error")) {
    return(handle)
  }
  tryCatch(if (pool$ready(handle)) pool$value(handle), error = lost_worker)
}

# future reports a time limit that strikes while it talks to a worker as that worker's failure.
lost_worker <- function(error) if (is_time_limit(error, quoted = TRUE)) stop(error) else error
