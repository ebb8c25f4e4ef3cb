# The pairs of a fit's columns, in base graphics. The panels are laid out within the plot region of
# one figure, so that the user's own layout is never touched.

draw_pairs <- function(fit, options, extra) {
  columns <- options$columns
  check_pairs(columns, extra)
  shown <- shown_points(fit, options$max_points, options$certainty)
  flats <- flats_to_draw(fit, shown)
  side <- length(columns) - 1
  graphics::plot.new()
  before <- graphics::par(c("plt", "mar", "cex"))
  restore <- function() {
    graphics::par(before[c("cex", "mar")])
    if (!isTRUE(all.equal(graphics::par("plt"), before$plt))) graphics::par(plt = before$plt)
  }
  on.exit(restore())
  graphics::par(cex = before$cex * c(1, 0.83, 0.7)[min(side, 3)])
  for (row in seq_len(side)) {
    for (column in seq_len(row)) {
      graphics::par(plt = panel_region(before$plt, side, row, column), new = TRUE)
      picture <- view_picture(fit, column_view(fit, columns[c(column, row + 1)]), shown, flats)
      picture <- with_band(picture, fit, options)
      draw_pair(picture, options, extra, edges = c(row == side, column == 1))
    }
  }
  restore()
  graphics::par(new = TRUE)
  open_panel(0:1, 0:1, list(xlab = "", ylab = ""), replace(extra, c("axes", "frame.plot"), FALSE))
  if (options$legend) draw_key_above(plot_key(picture, options))
  picture$wild <- sum(!shown$tame)
  draw_note(picture_note(picture))
}

panel_region <- function(region, side, row, column) {
  gap <- 0.015
  span <- function(ends, i) ends[1] + diff(ends) * ((i - 1:0) * (1 + gap) / side - c(0, gap))
  c(span(region[1:2], column), span(region[3:4], side + 1 - row))
}

check_pairs <- function(columns, extra) {
  most_columns <- 8
  if (length(columns) > most_columns) {
    abort(
      "Pairs of ", length(columns), " columns would be too small to read. Choose up to ",
      most_columns, " with `columns`, or use `which = \"projection\"`."
    )
  }
  single <- intersect(names(extra), c("xlab", "ylab", "xlim", "ylim", "log", "xaxp", "yaxp"))
  if (length(single)) {
    abort(backticks(single[1]), " is for a single panel. Choose two columns with `columns`.")
  }
}

# `edges` says whether the panel is at the bottom, and at the left: those carry the axes.
draw_pair <- function(picture, options, extra, edges) {
  own <- extra[setdiff(names(extra), c("main", "sub"))]
  own[c("xaxt", "yaxt")] <- "n"
  labels <- ifelse(edges, picture$labels, "")
  defaults <- list(xlab = labels[1], ylab = labels[2])
  open_panel(picture$limits[[1]], picture$limits[[2]], defaults, own)
  draw_layers(picture, options)
  for (side in which(edges)) draw_axis(picture, side, extra)
}
