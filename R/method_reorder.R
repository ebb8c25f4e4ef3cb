#' Renumber the lines of a fit
#'
#' Lines are numbered by falling size. `reorder()` gives the same fit with the lines in an order of
#' your choice, in every table, label and plot. The first line is also the one that the log odds of
#' `membership` are taken against.
#'
#' Known classes come before any other lines, and can be reordered among themselves. A new fit, as
#' by [update()][update.lineclust], has its own order.
#'
#' @param x A fit from [lineclust()].
#' @param order A vector with the number or the name of each line, once: the present line `order[1]`
#'   becomes the first, and so on.
#' @param ... Must be empty.
#' @return The fit, with its lines renumbered.
#' @examples
#' fit <- lineclust(CW ~ FL, data = MASS::crabs, k = 2)
#' coef(reorder(fit, order(coef(fit)[, "slope"])))
#' @importFrom stats reorder
#' @export
reorder.lineclust <- function(x, order, ...) {
  check_dots_empty(...)
  fit <- check_fit(x, "x")
  if (is_broken(fit)) abort("With `along` the lines are numbered from the left, and stay so.")
  order <- check_line_order(fit, check_present(order, "order"))
  fit$view <- NULL
  if (fit$k == 0) {
    return(fit)
  }
  fit$model$core <- renumbered_core(fit$model$core, order)
  fit$cluster <- match(fit$cluster, c(0L, order)) - 1L
  for (name in c("size", "dim", "basis", "sigma")) fit[[name]] <- fit[[name]][order]
  if (length(fit$classes) > 0) {
    fit$classes <- fit$classes[order[seq_along(fit$classes)]]
    fit$given$labels <- factor(fit$given$labels, fit$classes)
  }
  fit$centre <- fit$centre[order, , drop = FALSE]
  rownames(fit$centre) <- line_names(fit)
  fit
}

check_line_order <- function(fit, order) {
  numbers <- if (is.character(order)) match(order, line_names(fit)) else order
  if (length(numbers) != fit$k || !is_whole(numbers) || !setequal(numbers, seq_len(fit$k))) {
    abort(
      "`order` must hold the number or name of each of the ", count_of(fit$k, "line"), " once; it ",
      "is ", describe(order), ". To sort by some values, give order(values)."
    )
  }
  if (any(numbers[seq_along(fit$classes)] > length(fit$classes))) {
    abort("`order` must keep the known classes, ", some_of(fit$classes), ", before other lines.")
  }
  as.integer(numbers)
}

# A saved model gives the line of each of its pieces, and lists those in the order of the lines. The
# formats before 3 list the lines apart. A known class has the number of its line.
renumbered_core <- function(core, order) {
  renumber <- function(lines) match(lines, c(0, order)) - 1
  reclass <- function(parts) {
    lapply(parts, function(part) replace(part, "known", renumber(part$known)))
  }
  line_of <- renumber(core$line_of)
  sorted <- order(line_of == 0, line_of)
  core$line_of <- line_of[sorted]
  core$pieces <- reclass(core$pieces[sorted])
  if (length(core[["lines"]]) > 0) core$lines <- reclass(core$lines[order])
  core
}
