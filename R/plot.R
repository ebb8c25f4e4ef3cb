#' Plot a fit
#'
#' Draws the points with their lines, or one of four diagnostics. `plot()` uses base graphics, and
#' `autoplot()` makes the same pictures, except the pairs, with 'ggplot2'.
#'
#' * `"points"`: each cluster in its own colour and shape. A line is drawn as its
#'   [segments][line_segments], in a band of two standard deviations of its noise on either side; a
#'   plane or higher flat is outlined. Doubtful points are hollow, and outliers are grey crosses.
#'   With three or four columns this means `"pairs"`, and with more `"projection"`; `autoplot()`
#'   projects beyond two. Regressions on several terms of one numeric variable are drawn as curves,
#'   one for each level of any factors or two-valued variables, and named after it. For other
#'   regressions on several terms the response is drawn against the fitted value of its own line, or
#'   for an outlier the nearest. Against a predictor, thin lines join the points of each group.
#' * `"pairs"`: the same for each pair of up to eight columns.
#' * `"projection"`: the same on the first two principal components of the clustered points, after
#'   the fit's own scaling of the columns.
#' * `"residuals"`: each point's residual from its own line, against its fitted value. Without a
#'   response, or with a vertical line, it is the distance from the line against the position along
#'   it. Outliers have no line, and are left out.
#' * `"criterion"`: the criterion for the chosen k, which is ringed, and its neighbours; lower is
#'   better. If k = 0 is so much worse that it would flatten the rest, its value is given in a note.
#'   In a fit saved by version 0.3.0 or earlier, a hollow point is a k that was passed over.
#' * `"similarity"`: the matrix W of [tls_similarity()], ordered by cluster and by position along
#'   each line. A line is a dark block on the diagonal. It is computed for the plot, on about 400
#'   points at most, at a threshold that admits 95% of the triples within a typical line.
#' * `"embedding"`: two leading eigenvectors of that W: the first two, or from k = 3 the second and
#'   third. This and `"similarity"` are for lines only.
#'
#' A fit with `along` has the [points, residuals and criterion][broken-methods], with its breaks.
#' One with a `family` has [those three][glm-mixtures] too, on the scale of its response.
#'
#' The colours are those of Okabe and Ito, which colour-blind readers can tell apart. Large data are
#' thinned evenly, though a small cluster keeps up to 50 points, and the axes leave out wild values;
#' a note on the plot says when either happens. Plotting does not use the random stream, and a
#' picture takes one figure of any layout.
#'
#' In `autoplot()` one colour scale sets the points, lines and bands, so a scale that you add
#' changes them all. Its values are the lines and then, if there are any, the outliers.
#'
#' @param x,object A fit from [lineclust()].
#' @param which One string: the picture to draw.
#' @param ... For `plot()`, named arguments of [plot.default()] for the frame, axes and titles,
#'   such as `main`, `xlim` and `asp`. For `autoplot()`, it must be empty.
#' @param columns A vector of two or more column names or numbers: those to draw, for `"points"` and
#'   `"pairs"`. `NULL` means all that vary.
#' @param certainty One number from 0 to 1: a point is doubtful if its label is less probable.
#' @param max_points One whole number, or `Inf`: about how many points to draw at most.
#' @param col A vector of colours, recycled over the clusters; `NULL` for the default.
#' @param cex One positive number: the size of the points; `NULL` to suit their number.
#' @param pch A vector of plotting symbols, as numbers from 0 to 25 or single characters, recycled
#'   over the clusters, or with one for each row of the data; `NULL` for the default.
#' @param lwd One positive number: the width of the lines.
#' @param lty A vector of line types, as in [par()], recycled over the clusters.
#' @param band One string: what to shade about each line. `"noise"` is two standard deviations of
#'   its noise, `"confidence"` the [interval][predict.lineclust] for the line itself, and `"none"`
#'   nothing. The second needs lines in two columns, or regressions, and is left out where it is
#'   unbounded.
#' @param level One number between 0 and 1: the coverage of a confidence band.
#' @param legend `TRUE` or `FALSE`: whether to draw the key.
#' @param data A data frame or matrix, or `NULL`: the data that were fitted, whose columns are then
#'   there for facets and further layers. The picture's own columns are `x`, `y`, `row`, `cluster`,
#'   `doubtful`, `symbol`, `part` and `level`; one of yours with such a name gets the suffix `.1`.
#'   Every facet shows every line, but a curve for a level shows only with that level.
#' @seealso [lines()][lines.lineclust] and [geom_lineclust()] for plots of your own.
#' @return `plot()` returns `x`, invisibly. After a single panel, more can be drawn on it in the
#'   units of its axes. `autoplot()` returns a ggplot.
#' @examples
#' fit <- lineclust(CW ~ FL, data = MASS::crabs, k = 2)
#' plot(fit, main = "Two species of crab")
#' plot(fit, band = "confidence")
#' plot(fit, "residuals")
#' plot(fit, "criterion")
#' plot(fit, "similarity")
#' plot(fit, "embedding")
#' plot(lineclust(~ FL + CW + BD, data = MASS::crabs, k = 2))
#'
#' if (requireNamespace("ggplot2", quietly = TRUE)) {
#'   ggplot2::autoplot(fit, data = MASS::crabs) + ggplot2::facet_wrap(~sex)
#' }
#' @export
plot.lineclust <- function(x, which = "points", ..., columns = NULL, certainty = 0.9,
                           max_points = 5000, col = NULL, cex = NULL, legend = TRUE, pch = NULL,
                           lwd = 1.5, lty = "solid", band = "noise", level = 0.95) {
  if (!are_plot_arguments(...)) check_dots_empty(...)
  fit <- check_fit(x, "x")
  which <- check_choice(which, "which", c(single_pictures, "pairs"))
  options <- c(
    plot_options(fit, which, columns, certainty, max_points, col, cex, legend),
    mark_options(fit, pch, lwd, lty)
  )
  if (which == "points") which <- picture_for(fit, columns, options, most_paired = 4)
  options <- c(options, band_options(fit, which, band, level))
  extra <- check_present(list(...), "...")
  with_context(switch(which,
    pairs = draw_pairs(fit, options, extra),
    criterion = draw_criterion(criterion_picture(fit), extra),
    similarity = draw_similarity(similarity_picture(fit, options), options, extra),
    draw_scatter(scatter_picture(fit, which, options), options, extra)
  ), "Cannot draw the plot")
  invisible(x)
}

single_pictures <- c("points", "projection", "criterion", "similarity", "embedding", "residuals")

picture_for <- function(fit, columns, options, most_paired) {
  count <- length(options$columns)
  if (count == 2 && !is_glm(fit)) {
    "points"
  } else if (is_regression(fit) && is.null(columns)) {
    "response"
  } else if (count <= most_paired) {
    "pairs"
  } else {
    "projection"
  }
}

# Those for the frame, axes and titles.
are_plot_arguments <- function(...) {
  known <- c(
    "xlim", "ylim", "log", "main", "sub", "xlab", "ylab", "ann", "axes", "frame.plot", "asp",
    outer(c("cex.", "col.", "font."), c("axis", "lab", "main", "sub"), paste0),
    "adj", "bty", "family", "fg", "font", "lab", "las", "mgp", "tck", "tcl",
    outer(c("xax", "yax"), c("p", "s", "t"), paste0)
  )
  sum(...names() %in% known) == ...length()
}

plot_options <- function(fit, which, columns, certainty, max_points, col, cex, legend) {
  if (is_broken(fit)) check_broken_picture(which, check_present(columns, "columns"))
  if (is_glm(fit)) check_family_picture(which, check_present(columns, "columns"))
  if (!is.null(check_present(columns, "columns")) && !which %in% c("points", "pairs")) {
    abort("`columns` is for `which = \"points\"` or \"pairs\". Leave it out for \"", which, "\".")
  }
  unlimited <- identical(check_present(max_points, "max_points"), Inf)
  list(
    columns = check_plot_columns(fit, columns),
    certainty = check_number(certainty, "certainty", 0, 1),
    max_points = if (unlimited) Inf else check_count(max_points, "max_points", lower = 10),
    colours = cluster_colours(fit$k, col),
    cex = if (!is.null(check_present(cex, "cex"))) check_number(cex, "cex", 0, open = TRUE),
    legend = check_flag(legend, "legend"), names = line_labels(fit),
    doubt = if (is.null(fit[["kept"]])) "doubtful" else "unstable"
  )
}

check_plot_columns <- function(fit, columns) {
  varying <- fit$model$columns
  if (is.null(columns)) {
    return(varying)
  }
  names <- variable_names(fit)
  chosen <- if (is.character(columns)) match(columns, names) else if (is_whole(columns)) columns
  if (length(chosen) < 2 || anyDuplicated(chosen) || !all(chosen %in% varying)) {
    abort(
      "`columns` must name or number two or more of the columns that the fit uses (",
      backticks(names[varying]), "); it is ", describe(columns), "."
    )
  }
  as.vector(chosen)
}
