#' Add the lines of a fit to a plot
#'
#' Draws each line over its own extent on the current plot, in the colours of
#' [plot()][plot.lineclust]. Regressions on several terms of one numeric variable are drawn as
#' curves, one for each level of any factors.
#'
#' As with [abline()], the axes must be on the scale that was fitted: after `log(y) ~ x`, plot
#' `log(y)` against `x`.
#'
#' @inheritParams plot.lineclust
#' @param x A fit from [lineclust()].
#' @param ... Named graphical parameters for [lines()], such as `lend`.
#' @param columns Two column names or numbers: those on the horizontal and the vertical axis. `NULL`
#'   will do for a fit in two columns, and for curves.
#' @return `x`, invisibly.
#' @examples
#' fit <- lineclust(Gas ~ Temp, data = MASS::whiteside)
#' plot(Gas ~ Temp, data = MASS::whiteside, pch = as.integer(Insul))
#' lines(fit, lwd = 2)
#' @importFrom graphics lines
#' @export
lines.lineclust <- function(x, ..., columns = NULL, col = NULL, lwd = 1.5, lty = "solid") {
  if (sum(nzchar(...names())) < ...length()) check_dots_empty(...)
  fit <- check_fit(x, "x")
  options <- c(
    plot_options(fit, "points", columns, 0, 5000, col, NULL, FALSE),
    mark_options(fit, NULL, lwd, lty)
  )
  which <- picture_for(fit, columns, options, most_paired = 2)
  check_has_paths(fit, which)
  paths <- scatter_picture(fit, which, options)$lines
  with_context(
    draw_paths(paths, options$colours, options, ...),
    "Cannot add the lines (is a plot open?)"
  )
  invisible(x)
}

check_has_paths <- function(fit, which) {
  curved <- if (is_glm(fit)) has_family_curves(fit) else !is.null(curve_variable(fit))
  if (which == "response" && curved) {
    return()
  }
  if (is_glm(fit) || !any(fit$dim == 1)) {
    what <- if (is_regression(fit)) "regressions on several variables" else flat_noun(fit$dim, 2)
    abort("lines() draws lines and curves, and this fit has ", what, ". Use plot() on the fit.")
  }
  if (which != "points") {
    abort(
      "lines() needs the two columns that are on the plot's axes. Give `columns`, from ",
      some_of(variable_names(fit)[fit$model$columns]), "."
    )
  }
}
