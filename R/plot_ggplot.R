# The pictures of a fit, as ggplots.

#' @rdname plot.lineclust
#' @exportS3Method ggplot2::autoplot
autoplot.lineclust <- function(object, which = "points", ..., columns = NULL, # nolint: object_name.
                               certainty = 0.9, max_points = 5000, col = NULL, cex = NULL,
                               legend = TRUE, pch = NULL, lwd = 1.5, lty = "solid",
                               data = NULL, band = "noise", level = 0.95) {
  check_dots_empty(...)
  fit <- check_fit(object)
  which <- check_choice(which, "which", single_pictures)
  options <- c(
    plot_options(fit, which, columns, certainty, max_points, col, cex, legend),
    mark_options(fit, pch, lwd, lty)
  )
  if (which == "points") which <- picture_for(fit, columns, options, most_paired = 2)
  options <- c(options, band_options(fit, which, band, level))
  data <- rows_of_data(fit, data, which)
  plot <- switch(which,
    criterion = gg_criterion(criterion_picture(fit)),
    similarity = gg_similarity(similarity_picture(fit, options)),
    gg_scatter(with_data(scatter_picture(fit, which, options), data), options)
  )
  if (options$legend) plot else plot + ggplot2::theme(legend.position = "none")
}

# aes() from the names of columns, or from code.
gg_columns <- function(...) {
  code <- lapply(list(...), function(column) if (is.call(column)) column else as.name(column))
  do.call(ggplot2::aes, code, envir = baseenv())
}

gg_labels <- function(labels, note) {
  ggplot2::labs(x = labels[1], y = labels[2], caption = if (isTRUE(nzchar(note))) note)
}

gg_scatter <- function(picture, options) {
  # ggplot2 has no scale for durations without the 'hms' package, so they stay numbers.
  kinds <- lapply(picture$prototypes, function(kind) if (is_calendar(kind)) kind)
  limits <- Map(restore_time, picture$limits, kinds)
  names <- make.unique(c("outlier", options$names))
  prepare <- function(rows) {
    rows$x <- restore_time(rows$x, kinds[[1]])
    rows$y <- restore_time(rows$y, kinds[[2]])
    rows$cluster <- factor(names[rows$cluster + 1], c(names[-1], names[1]))
    rows
  }
  colours <- stats::setNames(options$colours, names)
  points <- picture$points[order(picture$points$cluster > 0), ]
  points$symbol <- point_symbols(points, options)
  present <- names[sort(unique(points$cluster)) + 1]
  listed <- if (length(present) <= most_numbered) setdiff(present, "outlier")
  present <- c(listed, intersect(present, "outlier"))
  key <- list(shape = options$symbols[match(present, names)], size = 2, alpha = 1)
  # The lines have the colours of their points, and must show against them.
  opacity <- if (is.null(picture$lines)) 1 else 0.6

  ggplot2::ggplot(prepare(points), gg_columns(x = "x", y = "y")) +
    gg_break_marks(picture[["breaks"]], kinds) +
    gg_bands(picture, prepare) +
    gg_traces(picture, prepare) +
    (if (!is.null(picture$baseline)) gg_baseline(picture$baseline)) +
    ggplot2::geom_point(
      gg_columns(colour = "cluster", shape = "symbol"),
      size = 2 * point_size(nrow(points), options$cex), alpha = opacity
    ) +
    gg_lines(picture, prepare, options) +
    ggplot2::scale_colour_manual(values = colours, breaks = present) +
    ggplot2::labs(colour = NULL) +
    ggplot2::scale_shape_identity() +
    ggplot2::guides(colour = ggplot2::guide_legend(override.aes = key)) +
    ggplot2::coord_cartesian(limits[[1]], limits[[2]]) +
    gg_labels(picture$labels, gg_scatter_note(picture, options))
}

gg_scatter_note <- function(picture, options) {
  hollow <- if (has_hollow_points(picture, options)) "Hollow points are doubtful"
  notes <- c(hollow, picture_note(picture))
  paste(notes[notes != ""], collapse = "; ")
}

gg_baseline <- function(height) ggplot2::geom_hline(yintercept = height, colour = outlier_colour)

# The fill follows the colour, so that one scale sets both.
gg_bands <- function(picture, prepare) {
  if (is.null(picture$bands)) {
    return(NULL)
  }
  ggplot2::geom_polygon(
    gg_columns(colour = "cluster", fill = quote(ggplot2::after_scale(colour)), group = "part"),
    prepare(picture$bands),
    alpha = band_opacity, linetype = "blank", show.legend = FALSE
  )
}

gg_traces <- function(picture, prepare) {
  if (!is.null(picture$traces)) {
    ggplot2::geom_path(
      gg_columns(colour = "cluster", group = "part"), prepare(picture$traces),
      alpha = trace_opacity, linewidth = 0.3, show.legend = FALSE
    )
  }
}

gg_lines <- function(picture, prepare, options) {
  lines <- picture$lines
  if (is.null(lines)) {
    return(NULL)
  }
  by_level <- has_level_types(lines, options)
  column <- if (by_level) "level" else "cluster"
  types <- path_types(lines, options)
  lines <- prepare(lines)
  first <- !duplicated(lines[[column]])
  list(
    ggplot2::geom_path(
      gg_columns(colour = "cluster", linetype = column, group = "part"), lines,
      linewidth = options$lwd / 2, show.legend = c(colour = FALSE, linetype = by_level)
    ),
    ggplot2::scale_linetype_manual(
      name = NULL, values = stats::setNames(types[first], lines[[column]][first]),
      guide = if (by_level) "legend" else "none"
    )
  )
}

gg_criterion <- function(picture) {
  rows <- picture$rows
  ggplot2::ggplot(rows, gg_columns(x = "x", y = "y")) +
    (if (nrow(rows) > 1) ggplot2::geom_line(colour = outlier_colour)) +
    ggplot2::geom_point(shape = 21, size = 2, fill = ifelse(rows$distinct, "black", "white")) +
    ggplot2::geom_point(
      data = rows[rows$chosen, ], shape = 1, size = 5, stroke = 1, colour = chosen_colour
    ) +
    ggplot2::scale_x_continuous(breaks = rows$x, minor_breaks = NULL) +
    gg_labels(picture$labels, picture$note)
}

gg_similarity <- function(picture) {
  w <- picture$w
  cells <- data.frame(x = as.vector(col(w)), y = as.vector(row(w)), W = as.vector(w))
  blocks <- similarity_blocks(picture)
  ggplot2::ggplot(cells, gg_columns(x = "x", y = "y", fill = "W")) +
    ggplot2::geom_raster() +
    ggplot2::geom_vline(xintercept = c(0.5, blocks$end)) +
    ggplot2::geom_hline(yintercept = c(0.5, blocks$end)) +
    ggplot2::scale_fill_gradientn(colours = similarity_colours()) +
    ggplot2::scale_x_continuous(breaks = blocks$middle, labels = blocks$label) +
    ggplot2::scale_y_reverse(breaks = blocks$middle, labels = blocks$label) +
    ggplot2::coord_fixed(expand = FALSE) +
    gg_labels(rep("Points, by cluster", 2), picture_note(picture))
}
