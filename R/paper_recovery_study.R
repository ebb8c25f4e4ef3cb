#' Measure how well methods recover the labels
#'
#' For every combination of `n`, `sigma`, `angle` and `rho`, draws data sets from [rlinemix()],
#' runs each method on each, and scores the labels. All methods see the same data sets.
#'
#' @section Methods:
#' | Name | What it runs |
#' |---|---|
#' | `"oracle"` | [oracle_labels()], which knows the lines |
#' | `"spectral"` | [tls_spectral()] at the quantile threshold |
#' | `"refined"` | the same, then one pass of refinement |
#' | `"algorithm1"` | [tls_spectral()] at the threshold `sqrt(sigma)` |
#' | `"algorithm2"` | [tls_spectral()] with `m = floor(n^0.4)` triples held out |
#' | `"algorithm2_refined"` | the same, then one pass of refinement |
#' | `"clique_averaging"` | [spectral_labels()] on [clique_averaging()] |
#' | `"lineclust"` | [lineclust()] with `k = 2` |
#'
#' Your own method is a function of an n x 2 matrix. It returns n labels, or a list that holds them
#' as `cluster`. The label 0 means an outlier and counts as wrong, and `NA` is a failure. If the
#' function has an argument called `setting`, that gets a list of `n`, `sigma`, `angle` and `rho`.
#'
#' @section Parallel runs:
#' If the future package is installed, the work follows [future::plan()]: `multisession` on a
#' laptop, or a plan from future.batchtools on a Slurm cluster. Each worker needs lineclust
#' installed. Wrap the call in [progressr::with_progress()] for a progress bar.
#'
#' A worker is sent the global objects and attached packages that your methods name, directly or
#' through other functions, also those kept in lists and environments, and the S3 methods in the
#' workspace. It is not sent objects that are named only in a string, as in `get("name")`, methods
#' from `registerS3method()` or `setMethod()`, or options other than `warn`.
#'
#' Each data set has its own seed. So the result is the same under every plan and `batch_size`, if
#' your methods need nothing that is not sent and keep no state between calls. To rebuild a data
#' set, call `set.seed()` on its `seed` with R's default generators, then
#' `rlinemix(n, angle, sigma, rho)`. Each method starts from the random state that this leaves, so
#' adding a method or further repetitions changes no earlier row.
#'
#' @section Failures and checkpoints:
#' An error in a method is recorded in that row's `failure`, and the study goes on. Under
#' `options(warn = 2)` so is a warning. A limit from [setTimeLimit()] is no failure of a method: it
#' stops the study with an error, and `checkpoint` keeps the batches that were done. A method that
#' sets a limit of its own should catch that error and stop with another message.
#'
#' If a worker dies, its data sets are tried once more, one at a time. Those that are lost again
#' are recorded as failures, with a warning. A `multicore` plan is restarted for this, and a
#' `multisession` plan up to 20 times, which ends any other futures on it. A `cluster` plan cannot
#' be restarted, so there a dead node can cost the rest of the run: use `checkpoint`.
#'
#' With `checkpoint`, the calling process saves each batch as it arrives. Repeat the call to
#' resume: only what is missing or was lost with a worker is run, and `repetitions` may change. The
#' folder remembers its seed, and refuses another grid or other methods. It compares the code of
#' your functions, but not the objects that they use.
#'
#' @param n Whole numbers, at least 3: the numbers of points.
#' @param sigma Positive numbers: the standard deviations of the noise.
#' @param angle Numbers above 0 and below pi: the angles between the lines, in radians.
#' @param rho Numbers above 0 and at most 1: the exponents of the power law.
#' @param methods A character vector of the names below, one function, or a list of names and
#'   named functions.
#' @param repetitions One whole number: how many data sets to draw for each setting.
#' @param ... Must be empty; the arguments after it must be named in full.
#' @param seed One whole number; or `NULL` for the seed of `checkpoint` if it has one, and
#'   otherwise a seed from R's random stream.
#' @param checkpoint `NULL`, or one string: the path of a folder, which is created if need be.
#' @param batch_size One whole number: how many data sets make one future. `NULL` gives each worker
#'   about eight batches, of at most 100. Raise it where starting a job is slow.
#' @param threads One whole number: the option `lineclust.threads` while a method runs. The default
#'   keeps each worker to one core. It does not govern threads that other packages start.
#' @return A data frame of class `recovery_study`, with one row per data set and method: `n`,
#'   `sigma`, `angle`, `rho`, `repetition`, `seed`, `method`, the scores [misclassified()] and
#'   [ari()], and `failure`, which is `NA` or the message of the error that left them `NA`.
#' @seealso [plot.recovery_study()] for the summary and the phase diagram.
#' @examples
#' set.seed(1)
#' by_kmeans <- function(x) kmeans(x, 2)
#' study <- recovery_study(
#'   n = 50, sigma = c(0.001, 0.05), methods = list("oracle", "spectral", kmeans = by_kmeans),
#'   repetitions = 5
#' )
#' head(study)
#' summary(study)
#' @export
recovery_study <- function(n, sigma, angle = pi / 3, rho = 1, methods = c("oracle", "spectral"),
                           repetitions = 20, ..., seed = NULL, checkpoint = NULL,
                           batch_size = NULL, threads = 1) {
  check_dots_empty(...)
  axes <- lapply(list(
    n = check_each_count(n, "n", lower = 3),
    sigma = check_each(sigma, "sigma", 0, largest_value, open = TRUE),
    angle = check_angles(angle), rho = check_rhos(rho)
  ), unique)
  methods <- check_study_methods(methods)
  repetitions <- check_count(repetitions, "repetitions")
  check_study_fits(prod(lengths(axes)) * repetitions * length(methods))
  if (!is.null(check_present(batch_size, "batch_size"))) check_count(batch_size, "batch_size")
  threads <- check_threads(threads)
  seed_given <- !is.null(check_present(seed, "seed"))
  seed <- if (seed_given) check_count(seed, "seed", -largest_seed) else sample.int(largest_seed, 1)

  store <- open_checkpoint(checkpoint, axes, methods, seed, seed_given)
  keeping_random_state({
    jobs <- study_jobs(axes, repetitions, store$seed)
    pending <- jobs[!jobs$job %in% store$scores$job, ]
    scores <- run_study_jobs(pending, methods, threads, batch_size, store$save)
  })
  study_table(jobs, names(methods), rbind(store$scores, scores))
}

largest_seed <- .Machine$integer.max

# A row of the result is held a few times over while the batches are joined.
check_study_fits <- function(rows) {
  what <- paste("A study with", format_count(rows), "rows")
  check_memory(250 * rows, what, "Lower `repetitions`, split the grid")
  if (rows > largest_seed / 2) abort(what, " is too long for a data frame. Split the grid.")
}

# One row per data set. A job's number and seed do not depend on how many repetitions follow it.
study_jobs <- function(axes, repetitions, seed) {
  jobs <- expand.grid(c(axes, list(repetition = seq_len(repetitions))), KEEP.OUT.ATTRS = FALSE)
  set_default_seed(seed)
  jobs$seed <- sample.int(largest_seed, nrow(jobs), useHash = TRUE)
  jobs$job <- seq_len(nrow(jobs))
  jobs
}

study_table <- function(jobs, method_names, scores) {
  job <- rep(jobs$job, each = length(method_names))
  key <- (scores$job - 1) * length(method_names) + match(scores$method, method_names)
  study <- cbind(
    jobs[job, names(jobs) != "job"], scores[match(seq_along(job), key), names(scores) != "job"]
  )
  rownames(study) <- NULL
  class(study) <- c("recovery_study", "data.frame")
  study
}

# The generators are named because a worker's may differ from the caller's.
set_default_seed <- function(seed) set.seed(seed, "Mersenne-Twister", "Inversion", "Rejection")

keeping_random_state <- function(expr) {
  home <- globalenv()
  if (is.null(home[[".Random.seed"]])) stats::runif(1)
  state <- home[[".Random.seed"]]
  on.exit(home[[".Random.seed"]] <- state)
  expr
}
