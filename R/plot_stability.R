#' Print or plot the stability of a fit
#'
#' `print()` lists how often each k came up, the agreement of each line (of many, the 20 least
#' stable) and the number of labels that stay.
#'
#' `plot()` draws one of three pictures:
#' * `"points"`: the fit as [plot.lineclust()] draws it, but a point is hollow if it keeps its label
#'   in less than this `share` of the refits.
#' * `"line"`: each line's mean agreement, with a rule at 0.5 and at 0.75.
#' * `"k"`: the share of refits with each k. That of the fit is in colour.
#'
#' @param x A result of [stability()].
#' @param which One string: the picture to draw.
#' @param ... For `plot()`, named arguments of [plot.default()] for the frame, axes and titles, and
#'   with `"points"` those of [plot.lineclust()] too. `print()` ignores those of [print.default()].
#' @param share One number from 0 to 1: the share of refits in which a label must stay to count
#'   as stable.
#' @return `x`, invisibly.
#' @examples
#' set.seed(1)
#' stable <- stability(lineclust(Gas ~ Temp, data = MASS::whiteside), times = 20)
#' print(stable, share = 0.5)
#' plot(stable, "line")
#' plot(stable, "k")
#' @export
plot.lineclust_stability <- function(x, which = "points", ..., share = 0.95) {
  fit <- check_stability(x)
  which <- check_choice(which, "which", c("points", "line", "k"))
  if (which == "points") {
    fit$kept <- x$point
    plot.lineclust(fit, ..., certainty = check_number(share, "share", 0, 1))
    return(invisible(x))
  }
  if (!are_plot_arguments(...)) check_dots_empty(...)
  extra <- check_present(list(...), "...")
  if (which == "line" && fit$k == 0) abort("The fit has no line to draw. Use `which = \"k\"`.")
  draw <- if (which == "line") draw_line_stability else draw_k_stability
  with_context(draw(x, fit, extra), "Cannot draw the plot")
  invisible(x)
}

#' @rdname plot.lineclust_stability
#' @export
print.lineclust_stability <- function(x, ..., share = 0.95) {
  if (!are_print_arguments(...)) check_dots_empty(...)
  fit <- check_stability(x)
  share <- check_number(share, "share", 0, 1)
  unit <- if (is.null(fit$given$group)) "rows" else "groups"
  if (is_broken(fit)) unit <- "noise"
  writeLines(fit_headline(fit))
  writeLines(paste("Refitted to", count_of(x$times, "resample"), "of the", unit))
  writeLines(c("", strwrap(k_shares_text(x$k, fit), exdent = 2)))
  if (fit$k > 0) print_line_stability(x$line, fit)
  stable <- x$point[!is.na(x$point)] >= share
  writeLines(c("", paste0(
    "Labels that stay in ", 100 * share, "% of refits: ", format_count(sum(stable)), " of ",
    format_count(length(stable)), " (", percent(mean(stable)), ")"
  )))
  invisible(x)
}

# The fit that `x` is about.
check_stability <- function(x) {
  fit <- check_fit(x$fit, "x$fit")
  sizes <- lengths(unclass(x)[c("line", "point", "times")])
  if (any(sizes != c(fit$k, length(fit$cluster), 1)) || is.null(names(x$k))) {
    abort("`x` is damaged. Run stability() again.")
  }
  fit
}

# Hennig's marks on the scale of Jaccard's agreement.
agreement_marks <- c(dissolved = 0.5, recovered = 0.75)

k_shares_text <- function(shares, fit) {
  most_shown <- 6
  if (length(fit$settings$k) == 1 && identical(names(shares), as.character(fit$k))) {
    return(paste0("k = ", fit$k, " was given, and so was not chosen again."))
  }
  shown <- utils::head(sort(shares, decreasing = TRUE), most_shown)
  paste0(
    "Chosen k: ", toString(paste(names(shown), "in", percent(shown))),
    if (length(shares) > most_shown) paste(", and others in", percent(1 - sum(shown)))
  )
}

print_line_stability <- function(agreement, fit) {
  shown <- if (fit$k > most_listed) utils::head(order(agreement), most_listed) else seq_len(fit$k)
  verdict <- c("dissolves", "unsure", "stable")[
    1 + (agreement > agreement_marks[1]) + (agreement >= agreement_marks[2])
  ]
  column <- function(title, values) format(c(title, values[shown]), justify = "right")
  writeLines(c("", trimws(which = "right", paste(
    column(fit_noun(fit, 1), line_names(fit)), column("size", format_count(fit$size)),
    column("agreement", sprintf("%.2f", agreement)), c("", verdict[shown]),
    sep = "  "
  ))))
  if (fit$k > most_listed) {
    writeLines(paste("and", format_count(fit$k - most_listed), "at least as stable: see $line"))
  }
}

draw_line_stability <- function(x, fit, extra) {
  labels <- c(paste("The", fit_noun(fit, 2), "of the fit"), "Mean agreement with the best match")
  colours <- cluster_colours(fit$k, NULL)[-1]
  draw_shares(seq_len(fit$k), x$line, line_names(fit), colours, labels, extra)
  graphics::abline(h = agreement_marks, lty = "dotted")
}

draw_k_stability <- function(x, fit, extra) {
  k <- as.integer(names(x$k))
  labels <- c(paste0("Number of ", fit_noun(fit, 2), ", k"), "Share of refits")
  draw_shares(k, x$k, k, ifelse(k == fit$k, chosen_colour, outlier_colour), labels, extra)
}

# A bar for each share, `at` whole numbers.
draw_shares <- function(at, shares, names, colours, labels, extra) {
  half_width <- if (length(at) > most_numbered) 0.5 else 0.35
  defaults <- list(xlab = labels[1], ylab = labels[2])
  open_panel(range(at) + c(-0.5, 0.5), 0:1, defaults, replace(extra, "xaxt", "n"))
  ticks <- if (length(at) > most_numbered) which(at %in% c(at[1], pretty(at))) else seq_along(at)
  draw_axis(list(), 1, extra, at = at[ticks], labels = names[ticks])
  graphics::rect(at - half_width, 0, at + half_width, shares, col = colours, border = NA)
}
