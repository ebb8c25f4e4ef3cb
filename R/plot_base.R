# The pictures of a fit, drawn in base graphics. `extra` holds the user's arguments to plot().

# An empty panel that holds `x` and `y`.
open_panel <- function(x, y, defaults, extra) {
  defaults <- c(list(type = "n"), defaults)
  arguments <- c(extra, defaults[setdiff(names(defaults), names(extra))])
  do.call(graphics::plot.default, c(list(x, y), arguments), quote = TRUE)
}

# R's own axis for dates often has a single tick, so pretty() places them.
draw_axis <- function(picture, side, extra) {
  style <- extra[intersect(names(extra), c("las", "cex.axis", "col.axis", "font.axis", "family"))]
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
  defaults <- c(
    list(xlab = picture$labels[1], ylab = picture$labels[2]), list(xaxt = "n", yaxt = "n")[dated]
  )
  open_panel(picture$limits[[1]], picture$limits[[2]], defaults, extra)
  wanted <- !c("xaxt", "yaxt") %in% names(extra) & !isFALSE(extra$axes)
  for (side in which(dated & wanted)) draw_axis(picture, side, extra)
  draw_layers(picture, options)
  if (options$legend) draw_key_above(plot_key(picture, options$colours))
  draw_note(picture_note(picture, own_limits = !any(c("xlim", "ylim") %in% names(extra))))
}

by_cluster <- function(rows) if (!is.null(rows)) split(rows, rows$cluster)

draw_layers <- function(picture, options) {
  colours <- options$colours
  translucent <- !isFALSE(grDevices::dev.capabilities("semiTransparency")$semiTransparency)
  for (band in by_cluster(picture$bands)) {
    colour <- colours[band$cluster[1] + 1]
    outlined <- !translucent || !band$cluster[1] %in% picture$lines$cluster
    graphics::polygon(band$x, band$y,
      col = if (translucent) grDevices::adjustcolor(colour, band_opacity) else NA,
      border = if (outlined) colour else NA, lwd = 0.6
    )
  }
  points <- picture$points[order(picture$points$cluster > 0), ]
  graphics::points(points$x, points$y,
    col = colours[points$cluster + 1], pch = cluster_symbols(points$cluster, points$doubtful),
    cex = point_size(nrow(points), options$cex), lwd = 0.8
  )
  for (line in by_cluster(picture$lines)) {
    graphics::lines(line$x, line$y, col = darker(colours[line$cluster[1] + 1]), lwd = 1.5)
  }
  if (options$legend) draw_line_numbers(picture)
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

draw_note <- function(note, outer = FALSE) {
  if (length(note) == 0 || note == "") {
    return()
  }
  line <- min(graphics::par(if (outer) "oma" else "mar")[1] - 1, 4)
  size <- 0.7 * graphics::par("cex")
  graphics::mtext(note, 1, line, outer = outer, adj = 1, cex = size, col = "grey30")
}

draw_pairs <- function(fit, options, extra) {
  columns <- options$columns
  check_pairs(columns, extra)
  shown <- shown_points(fit, options$max_points, options$certainty)
  flats <- flats_to_draw(fit, shown)
  side <- length(columns) - 1
  before <- graphics::par(c("mfrow", "cex", "mex", "oma", "mar"))
  on.exit(graphics::par(before))
  top <- if (is.null(extra$main)) 0.5 else 3
  graphics::par(mfrow = c(side, side), mar = rep(0.3, 4), oma = c(4.5, 4, top, 0.5))
  for (row in seq_len(side)) {
    for (column in seq_len(row)) {
      picture <- view_picture(fit, column_view(fit, columns[c(column, row + 1)]), shown, flats)
      draw_pair(picture, options, extra, edges = c(row == side, column == 1))
    }
    for (blank in seq_len(side - row)) graphics::plot.new()
    if (row == 1 && options$legend) draw_key_within(picture, options$colours)
  }
  graphics::title(extra$main, outer = TRUE)
  picture$wild <- sum(!shown$tame)
  draw_note(picture_note(picture), outer = TRUE)
}

check_pairs <- function(columns, extra) {
  most_columns <- 8
  if (length(columns) > most_columns) {
    abort(
      "Pairs of ", length(columns), " columns would be too small to read. Choose up to ",
      most_columns, " with `columns`, or use `which = \"projection\"`."
    )
  }
  single <- intersect(names(extra), c("xlab", "ylab", "xlim", "ylim", "sub", "log", "axes", "ann"))
  if (length(single)) {
    abort(backticks(single[1]), " is for a single panel. Choose two columns with `columns`.")
  }
}

# `edges` says whether the panel is at the bottom, and at the left: those carry the axes.
draw_pair <- function(picture, options, extra, edges) {
  bare <- list(axes = FALSE, ann = FALSE, frame.plot = TRUE)
  open_panel(picture$limits[[1]], picture$limits[[2]], bare, extra)
  draw_layers(picture, options)
  for (side in which(edges)) {
    draw_axis(picture, side, extra)
    graphics::mtext(picture$labels[side], side, line = 2.6, cex = graphics::par("cex"))
  }
}

draw_key_within <- function(picture, colours) {
  key <- plot_key(picture, colours)
  if (nrow(key) > 0) {
    graphics::legend("topright", key$label, col = key$colour, pch = key$symbol, bty = "n", xpd = NA)
  }
}

draw_criterion <- function(picture, extra) {
  rows <- picture$rows
  defaults <- list(xlab = picture$labels[1], ylab = picture$labels[2], xaxt = "n")
  open_panel(rows$x, rows$y, defaults, extra)
  if (is.null(extra$xaxt) && !isFALSE(extra$axes)) graphics::axis(1, at = rows$x)
  graphics::lines(rows$x, rows$y, col = outlier_colour)
  graphics::points(rows$x, rows$y, pch = 21, bg = ifelse(rows$distinct, "black", "white"))
  graphics::points(rows[rows$chosen, c("x", "y")], cex = 2.4, lwd = 2, col = chosen_colour)
  draw_note(picture$note)
}

draw_similarity <- function(picture, options, extra) {
  w <- picture$w
  edges <- c(0.5, nrow(w) + 0.5)
  defaults <- list(
    xlab = "Points, by cluster", ylab = "", ylim = rev(edges), asp = 1, axes = FALSE
  )
  open_panel(edges, edges, defaults, extra)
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
  graphics::axis(1, blocks$middle, blocks$label, tick = FALSE, pos = edges[2])
  graphics::axis(2, blocks$middle, blocks$label, tick = FALSE, pos = edges[1])
  if (options$legend) {
    levels <- unique(round(seq(0, most, length.out = 4)))
    colours <- similarity_colours()
    shades <- colours[1 + round(levels / most * (length(colours) - 1))]
    draw_key_above(data.frame(label = paste("W =", levels), colour = shades, symbol = 15))
  }
  draw_note(picture_note(picture))
}
