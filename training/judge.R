# Fits cases that no weights were fitted to, and prints how two ways of fitting them differ.

#' The real plots of the test fold, and scenes from the stream of seeds that no fit uses.
#' @param source One string, the checkout of the real plots; or NULL for none.
#' @param size One number, which scales the number of scenes.
unseen_cases <- function(source, size) {
  entries <- read_entries()
  sets <- read_sets()
  sets <- sets[endsWith(sets$set, "_scene"), ]
  orders <- orders_for(sets$set, ceiling(size * pmax(sets$count / 5, 40)), stream = 0)
  makers <- makers_of(list())
  scenes <- in_parallel(orders, function(order) case_for(order, makers))
  c(read_cases(source, entries[entries$fold == test_fold, ]), scenes)
}

#' The percent of points that are wrong, under the best matching of lines. Outliers match outliers.
#' @param cluster,truth Integer vectors, with 0 for an outlier.
percent_wrong <- function(cluster, truth) {
  both <- cluster > 0 & truth > 0
  missed <- if (any(both)) lineclust::misclassified(cluster[both], truth[both]) else 0
  100 * (missed + sum((cluster > 0) != (truth > 0))) / length(truth)
}

#' @param case A case.
#' @param k One whole number, or NULL.
#' @param way A list with any `weights` of the score, and parts of the search to do `without`.
fit_case <- function(case, k, way) {
  if (length(way$weights) + length(way$without) == 0) {
    arguments <- c(list(case$x, k = k, threads = 1), case$arguments)
    return(suppressMessages(suppressWarnings(do.call(lineclust::lineclust, arguments))))
  }
  input <- prepared(case, k)
  input$settings$without <- way$without
  asNamespace("lineclust")$fit_rows(input$rows, input$settings, 1, FALSE, as.double(way$weights))
}

#' A row for each case: the percent `wrong`, the same `given` k for a real plot, whether it has the
#' `wrong_k` and is `sure` of its k, and the `time` in milliseconds.
#' @param cases A list of cases.
#' @param way A list with a `library`, and what fit_case() takes.
judge <- function(cases, way) {
  # Each process loads one build of the package.
  workers <- parallel::makePSOCKcluster(getOption("mc.cores", 2))
  on.exit(parallel::stopCluster(workers))
  parallel::clusterExport(workers, c("%or%", "prepared", "fit_case", "percent_wrong"))
  load <- function(path) is.null(loadNamespace("lineclust", path))
  environment(load) <- globalenv()
  parallel::clusterCall(workers, load, way$library)
  rows <- parallel::parLapplyLB(workers, cases, judge_case, way, chunk.size = 20)
  data.frame(set = field(cases, "set"), do.call(rbind, rows))
}

judge_case <- function(case, way) {
  k <- max(case$z)
  time <- system.time(fit <- fit_case(case, if (isTRUE(case$k_given)) k, way), FALSE)[[1]]
  with_k <- if (fit$k != k && !is.null(case$fold)) fit_case(case, k, way) else fit
  c(
    wrong = percent_wrong(fit$cluster, case$z), given = percent_wrong(with_k$cluster, case$z),
    wrong_k = 100 * (fit$k != k),
    sure = 100 * any(fit$criterion$probability[fit$criterion$k == fit$k] >= 0.9), time = 1000 * time
  )
}

#' By set: the means of both, and the change in the percent wrong with its standard error. The last
#' row weighs the sets by their importance.
#' @param old,new Data frames from judge().
paired_table <- function(old, new) {
  change <- new$wrong - old$wrong
  row_for <- function(rows, weight = rep(1, length(rows))) {
    weight <- weight / sum(weight)
    mean_of <- function(values) sum(weight * values[rows])
    c(
      cases = length(rows), old = mean_of(old$wrong), new = mean_of(new$wrong),
      change = mean_of(change), se = sqrt(sum((weight * (change[rows] - mean_of(change)))^2)),
      old_wrong_k = mean_of(old$wrong_k), new_wrong_k = mean_of(new$wrong_k),
      time_ratio = mean_of(new$time) / mean_of(old$time)
    )
  }
  by_set <- split(seq_along(change), factor(old$set, intersect(read_sets()$set, old$set)))
  all <- row_for(seq_along(change), importance_of(lapply(old$set, function(set) list(set = set))))
  rbind(t(vapply(by_set, row_for, all)), all)
}
