# The pictures of a fit, drawn in base graphics. `extra` holds the user's arguments to plot().

# An empty panel that holds `x` and `y`.
open_panel <- function(x, y, defaults, extra) {
  defaults <- c(list(type = "n"), defaults)
  arguments <- c(extra, defaults[setdiff(names(defaults), names(extra))])
  do.call(graphics::plot.default, c(list(x, y), arguments), quote = TRUE)
}

# An axis in the user's style. R's own for dates often has a single tick, so pretty() places them.
draw_axis <- function(picture, side, extra, ...) {
  if (isFALSE(extra[["axes"]])) {
    return()
  }
  style <- c(list(...), extra[intersect(names(extra), c(
    "las", "cex.axis", "col.axis", "font.axis", "family", "fg", "mgp", "tck", "tcl", "lab",
    paste0(c("x", "y")[side], c("axt", "axp"))
  ))])
  kind <- picture$prototypes[[side]]
  if (is_calendar(kind)) {
    ticks <- pretty(restore_time(sort(graphics::par("usr")[2 * side - 1:0]), kind))
    at <- if (inherits(kind, "Date")) as.Date(ticks) else ticks
    style <- c(style, list(at = as.double(at), labels = attr(ticks, "labels")))
  }
  do.call(graphics::axis, c(list(side), style))
}

draw_scatter <- function(picture, options, extra) {
  dated <- vapply(picture$prototypes, is_calendar, logical(1))
  defaults <- list(xlab = picture$labels[1], ylab = picture$labels[2])
  undated <- replace(extra, c("xaxt", "yaxt")[dated], "n")
  open_panel(picture$limits[[1]], picture$limits[[2]], defaults, undated)
  for (side in which(dated)) draw_axis(picture, side, extra)
  if (!is.null(picture$baseline)) graphics::abline(h = picture$baseline, col = outlier_colour)
  draw_break_marks(picture[["breaks"]])
  draw_layers(picture, options)
  if (options$legend) draw_key_above(plot_key(picture, options))
  draw_note(picture_note(picture, own_limits = !any(c("xlim", "ylim") %in% names(extra))))
}

# The numbers of the rows of each part of some shapes.
shape_parts <- function(shapes) if (NROW(shapes) > 0) split(seq_len(nrow(shapes)), shapes$part)

draw_layers <- function(picture, options) {
  colours <- options$colours
  draw_bands(picture, colours)
  draw_traces(picture$traces, colours)
  points <- picture$points[order(picture$points$cluster > 0), ]
  graphics::points(points$x, points$y,
    col = colours[points$cluster + 1], pch = point_symbols(points, options),
    cex = point_size(nrow(points), options$cex), lwd = 0.8
  )
  draw_paths(picture$lines, darker(colours), options)
  if (options$legend) {
    draw_line_numbers(picture)
    draw_level_names(picture$lines, darker(colours))
  }
}

draw_traces <- function(traces, colours) {
  # They are mixed with white, since not every device can draw translucent lines.
  paler <- grDevices::rgb(1 - trace_opacity * (1 - t(grDevices::col2rgb(colours)) / 255))
  for (rows in shape_parts(traces)) {
    graphics::lines(traces[rows, c("x", "y")], col = paler[traces$cluster[rows[1]] + 1], lwd = 0.6)
  }
}

draw_paths <- function(lines, colours, options, ...) {
  types <- path_types(lines, options)
  for (rows in shape_parts(lines)) {
    graphics::lines(lines$x[rows], lines$y[rows],
      col = colours[lines$cluster[rows[1]] + 1], lwd = options$lwd, lty = types[rows[1]], ...
    )
  }
}

# At the right end of each curve, on the side that the curve leaves free.
draw_level_names <- function(lines, colours) {
  for (rows in if (!is.null(lines$level)) shape_parts(lines)) {
    end <- lines[rows[length(rows)], ]
    rising <- end$y > lines$y[rows[max(length(rows) - 1, 1)]]
    graphics::text(end$x, end$y, as.character(end$level),
      adj = c(1, if (isTRUE(rising)) -0.3 else 1.3), cex = 0.8, col = colours[end$cluster + 1],
      xpd = NA
    )
  }
}

draw_bands <- function(picture, colours) {
  bands <- picture$bands
  translucent <- !isFALSE(grDevices::dev.capabilities("semiTransparency")$semiTransparency)
  fill <- if (translucent) grDevices::adjustcolor(colours, band_opacity)
  outlined <- !translucent | !(seq_along(colours) - 1) %in% picture$lines$cluster
  for (rows in shape_parts(bands)) {
    own <- bands$cluster[rows[1]] + 1
    graphics::polygon(bands$x[rows], bands$y[rows],
      col = fill[own] %or% NA, border = if (outlined[own]) colours[own] else NA, lwd = 0.6
    )
  }
}

draw_line_numbers <- function(picture) {
  ends <- numbered_ends(picture)
  if (!is.null(ends)) {
    graphics::text(ends$x, ends$y, ends$cluster, cex = 0.7, font = 2, pos = 3, offset = 0.2)
  }
}

# One row in the top margin, where it hides no point.
draw_key_above <- function(key) {
  if (nrow(key) == 0) {
    return()
  }
  place <- function(cex, plot) {
    graphics::legend(graphics::grconvertX(0.5, "npc"), graphics::grconvertY(1, "npc"),
      legend = paste0(key$label, "  "), col = key$colour, pch = key$symbol, horiz = TRUE, bty = "n",
      xjust = 0.5, yjust = 0.1, xpd = NA, text.width = NA, x.intersp = 0.7, cex = cex, plot = plot
    )
  }
  share <- abs(place(1, plot = FALSE)$rect$w / diff(graphics::par("usr")[1:2]))
  place(min(0.85, 1 / share), plot = TRUE)
}

draw_note <- function(note) {
  if (length(note) == 0 || note == "") {
    return()
  }
  line <- min(graphics::par("mar")[1] - 1, 4)
  graphics::mtext(note, 1, line, adj = 1, cex = 0.7 * graphics::par("cex"), col = "grey30")
}

draw_criterion <- function(picture, extra) {
  rows <- picture$rows
  defaults <- list(xlab = picture$labels[1], ylab = picture$labels[2])
  open_panel(rows$x, rows$y, defaults, replace(extra, "xaxt", "n"))
  draw_axis(picture, 1, extra, at = rows$x)
  graphics::lines(rows$x, rows$y, col = outlier_colour)
  graphics::points(rows$x, rows$y, pch = 21, bg = ifelse(rows$distinct, "black", "white"))
  graphics::points(rows[rows$chosen, c("x", "y")], cex = 2.4, lwd = 2, col = chosen_colour)
  draw_note(picture$note)
}

draw_similarity <- function(picture, options, extra) {
  w <- picture$w
  edges <- c(0.5, nrow(w) + 0.5)
  defaults <- list(xlab = "Points, by cluster", ylab = "", ylim = rev(edges), asp = 1)
  open_panel(edges, edges, defaults, replace(extra, "axes", FALSE))
  cells <- seq_len(nrow(w))
  most <- max(w, 1)
  raster <- grDevices::dev.capabilities("rasterImage")$rasterImage %in% c("yes", "non-missing")
  graphics::image(cells, cells, w,
    zlim = c(0, most), col = similarity_colours(), add = TRUE, useRaster = raster
  )
  blocks <- similarity_blocks(picture)
  cuts <- c(0.5, blocks$end)
  graphics::segments(cuts, edges[1], cuts, edges[2], lwd = 0.6)
  graphics::segments(edges[1], cuts, edges[2], cuts, lwd = 0.6)
  for (side in 1:2) {
    draw_axis(picture, side, extra,
      at = blocks$middle, labels = blocks$label, tick = FALSE, pos = edges[3 - side]
    )
  }
  if (options$legend) {
    levels <- unique(round(seq(0, most, length.out = 4)))
    colours <- similarity_colours()
    shades <- colours[1 + round(levels / most * (length(colours) - 1))]
    draw_key_above(data.frame(label = paste("W =", levels), colour = shades, symbol = 15))
  }
  draw_note(picture_note(picture))
}
