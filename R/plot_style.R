# The colours, symbols and key that all the plots of a fit share.

outlier_colour <- "grey55"
outlier_symbol <- 4
chosen_colour <- "#D55E00"
band_opacity <- 0.16

# For the outliers, and then for each cluster.
cluster_colours <- function(k, col) {
  if (is.null(check_present(col, "col"))) {
    # Okabe and Ito's, the strongest on white first, and without their yellow.
    col <- c("#0072B2", "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", "#000000")
  }
  if (length(col) == 0 || !is.character(col) && !is.numeric(col)) {
    abort("`col` must be NULL or a vector of colours; it is ", describe(col), ".")
  }
  with_context(grDevices::col2rgb(col), "Cannot use `col`")
  c(outlier_colour, rep_len(grDevices::adjustcolor(col), k))
}

# A line must show against its own points.
darker <- function(colours) grDevices::adjustcolor(colours, 1, 0.6, 0.6, 0.6)

# Four shapes and seven colours tell 28 clusters apart.
cluster_symbols <- function(cluster, hollow = FALSE) {
  shape <- (cluster - 1) %% 4 + 1
  symbols <- c(16, 17, 15, 18, 1, 2, 0, 5)[shape + 4 * hollow]
  replace(symbols, cluster == 0, outlier_symbol)
}

point_size <- function(count, cex) {
  if (is.null(cex)) min(max((100 / count)^0.25, 0.35), 0.9) else cex
}

# More clusters than there are colours get no key, and are numbered on the plot.
most_in_key <- 7

numbered_ends <- function(picture) {
  shapes <- rbind(picture$lines, picture$bands)
  if (length(unique(shapes$cluster)) > most_in_key) shapes[!duplicated(shapes$cluster), ]
}

# One row per entry.
plot_key <- function(picture, colours) {
  cluster <- sort(unique(picture$points$cluster))
  lines <- if (sum(cluster > 0) <= most_in_key) cluster[cluster > 0] else integer()
  key <- data.frame(
    label = c(sprintf("%s %d", picture$noun, lines), "doubtful", "outlier"),
    colour = c(colours[lines + 1], "grey20", outlier_colour),
    symbol = c(cluster_symbols(lines), 1, outlier_symbol)
  )
  key[c(lines > 0, any(picture$points$doubtful), 0 %in% cluster), ]
}
