# Searches labelled cases, and records the candidates that were tried with how good each is.

# How many of the cheapest candidates on a sample are kept.
most_candidates <- 40

#' A choice is the candidates on one sample.
#' @param choice A list: an entry of the `choices` from the core.
#' @param case The case that was searched.
graded_choice <- function(choice, case) {
  # A round line has the same labels whichever way it points.
  if (isTRUE(case$level)) choice$error <- pmin(choice$error + 100 * choice$rise, 100)
  # The chance of being good falls by e with each 5% of an average line that is wrong, or with each
  # 2% where the labels are exact.
  certain <- endsWith(case$set, "_scene")
  step <- if (certain) 2 else 5
  fall <- function(error) exp((min(error, 100) - error) * max(choice$true_k, 2) / step)
  right <- choice$k == choice$true_k
  good <- fall(choice$error) * ifelse(right, 1, 0.15)
  line_share <- 1 / mean(length(case$z) / tabulate(case$z))
  c(choice, list(
    set = case$set, certain = certain,
    good = (good / max(good) + 1e-9) * !isTRUE(case$k_given),
    good_with_k = replace(0 * good, right, fall(choice$error[right]) + 1e-9),
    rows_a_line = if (any(case$z > 0)) choice$rows * line_share * case$gain %or% 1 else 100
  ))
}

#' The `choices` of one case, and its `rivals` for k.
#' @param case A case.
#' @param weights A numeric vector: those of the score to search with.
record_case <- function(case, weights) {
  internal <- asNamespace("lineclust")
  input <- prepared(case)
  sent <- internal$send_rows(input$rows, seq_len(ncol(case$x)))
  truth <- case$z[order(sent$position %or% seq_along(case$z))]
  options <- internal$core_options(input$settings, seq_len(ncol(case$x)), NULL)
  found <- internal$cpp_candidates(sent$table, truth, options, weights, most_candidates)
  # A part of the rows need not show a line that is small or faint.
  rows <- field(found$choices, "rows")
  shown <- rows / max(rows) * min(tabulate(case$z)) >= 15 & mean(case$z == 0) < 0.7
  choices <- found$choices[shown | rows == max(rows) | max(case$z) == 0]
  unseen <- endsWith(case$set, "_scene") || isTRUE(case$fold == temperature_fold)
  list(
    choices = lapply(choices, graded_choice, case),
    rivals = if (unseen && !isTRUE(case$k_given)) {
      c(found$rivals, set = case$set, true_k = max(case$z))
    }
  )
}

#' Records in batches, and keeps each in the cache, so that a run that is stopped resumes.
#' @param orders A list from orders_for().
#' @param makers A list from makers_of().
#' @param weights A numeric vector.
#' @param path One string: the start of the names of the cache's files.
record <- function(orders, makers, weights, path) {
  batches <- split(orders, (seq_along(orders) - 1) %/% 1000)
  do.call(c, lapply(seq_along(batches), function(b) {
    cached(paste0(path, "-", b), {
      say("  searching batch ", b, " of ", length(batches))
      in_parallel(batches[[b]], function(order) {
        case <- case_for(order, makers)
        # Thinning may leave a column constant, and lineclust() would set that aside.
        if (all(apply(case$x, 2, sd) > 0)) record_case(case, weights)
      })
    })
  }))
}
