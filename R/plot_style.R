# The colours, symbols and key that all the plots of a fit share.

outlier_colour <- "grey55"
outlier_symbol <- 4
chosen_colour <- "#D55E00"
band_opacity <- 0.16
trace_opacity <- 0.4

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

# Four shapes and seven colours tell 28 clusters apart. The `symbols` and line `types` are for the
# outliers and then for each cluster; `row_symbols` are the user's for each row, if any.
mark_options <- function(fit, pch, lwd, lty) {
  pch <- check_symbols(check_present(pch, "pch") %or% c(16, 17, 15, 18))
  by_row <- length(pch) == length(fit$cluster)
  if (length(check_present(lty, "lty")) == 0 || !is.character(lty) && !is_whole(lty)) {
    abort("`lty` must be a vector of line types, such as \"dashed\"; it is ", describe(lty), ".")
  }
  list(
    symbols = c(outlier_symbol, rep_len(if (by_row) 16 else pch, fit$k)),
    row_symbols = if (by_row) pch,
    lwd = check_number(lwd, "lwd", 0, open = TRUE), types = c(lty[1], rep_len(lty, fit$k))
  )
}

# As numbers, which for a character is its code.
check_symbols <- function(pch) {
  if (is.character(pch) && isTRUE(all(nchar(pch) == 1))) {
    pch <- vapply(enc2utf8(pch), utf8ToInt, 1L, USE.NAMES = FALSE)
    return(ifelse(pch > 127, -pch, pch))
  }
  if (length(pch) == 0 || !is.numeric(pch) || !all(pch %in% c(0:25, 32:127, NA))) {
    abort("`pch` must hold numbers from 0 to 25, or single characters; it is ", describe(pch), ".")
  }
  as.vector(pch)
}

# Each point's symbol. A doubtful point's is hollow, if it has a hollow form.
point_symbols <- function(points, options) {
  symbols <- options$row_symbols[points$row] %or% options$symbols[points$cluster + 1]
  hollow <- c(0, 1, 2, 5, 1, 1)[match(symbols, 15:20)]
  ifelse(points$doubtful & !is.na(hollow), hollow, symbols)
}

# Dash patterns for the levels of factors, as many as get curves.
level_types <- c(
  "solid", "44", "13", "1343", "73", "2262", "22", "F4", "4111", "1282", "F282", "17"
)

# The curves of one line differ by their dashes, unless the user has set those.
has_level_types <- function(lines, options) !is.null(lines$level) && all(options$types == "solid")

# For each row of some lines.
path_types <- function(lines, options) {
  if (has_level_types(lines, options)) {
    level_types[as.integer(lines$level)]
  } else {
    options$types[lines$cluster + 1]
  }
}

# What the key calls each line: its class, or else its number.
line_labels <- function(fit) {
  names <- line_names(fit)
  numbered <- seq_len(fit$k) > length(fit$classes)
  replace(names, numbered, paste(fit_noun(fit, 1), names[numbered]))
}

point_size <- function(count, cex) {
  if (is.null(cex)) min(max((100 / count)^0.25, 0.35), 0.9) else cex
}

# More clusters than there are colours get no key, and are numbered on the plot unless that would
# bury it.
most_in_key <- 7
most_numbered <- 40

numbered_ends <- function(picture) {
  clusters <- unique(c(picture$lines$cluster, picture$bands$cluster))
  if (length(clusters) > most_in_key && length(clusters) <= most_numbered) {
    shapes <- rbind(picture$lines, picture$bands)
    shapes[!duplicated(shapes$cluster), ]
  }
}

# One row per entry.
plot_key <- function(picture, options) {
  cluster <- sort(unique(picture$points$cluster))
  lines <- if (sum(cluster > 0) <= most_in_key) cluster[cluster > 0] else integer()
  key <- data.frame(
    label = c(options$names[lines], options$doubt, "outlier"),
    colour = c(options$colours[lines + 1], "grey20", outlier_colour),
    symbol = c(options$symbols[lines + 1], 1, outlier_symbol)
  )
  key[c(lines > 0, has_hollow_points(picture, options), 0 %in% cluster), ]
}

has_hollow_points <- function(picture, options) {
  sure <- replace(picture$points, "doubtful", list(logical(nrow(picture$points))))
  any(point_symbols(picture$points, options) != point_symbols(sure, options), na.rm = TRUE)
}
