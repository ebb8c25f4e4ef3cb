# The pictures of a broken line, and the marks of its breaks in base graphics and ggplot2.

break_colour <- "grey35"
break_opacity <- 0.13

check_broken_picture <- function(which, columns) {
  if (!which %in% c("points", "residuals", "criterion")) {
    abort("With `along`, `which` must be \"points\", \"residuals\" or \"criterion\".")
  }
  if (!is.null(columns)) abort("With `along` the picture is against that. Leave `columns` out.")
}

# As scatter_picture(). It also has the `breaks`: x, and the `low` and `high` end of its interval.
broken_picture <- function(fit, which, options) {
  shown <- thin_rows(fit, options$max_points, least = 50)
  rows <- take_rows(own_rows(fit), shown)
  cluster <- fit$cluster[shown]
  x <- along_values(fit, rows)
  response <- utils::tail(variable_names(fit), 1)
  kinds <- time_columns(fit$points)[fit$model$columns]
  if (which == "residuals") {
    y <- broken_residuals(fit, "pearson")[shown]
    label <- if (has_dispersion(fit$settings)) "Residual" else "Pearson residual"
    picture <- list(baseline = 0, prototypes = list(kinds[[1]], NULL))
  } else {
    adjusted <- length(fit$model$covariates) > 0 || !is.null(rows$offset)
    y <- if (adjusted) adjusted_response(fit, rows) else response_values(rows)
    if (NCOL(fit$scope$frame[[1]]) == 2) response <- "Share of successes"
    label <- paste0(response, if (adjusted) ", adjusted")
    picture <- c(broken_shapes(fit, options), list(prototypes = kinds))
  }
  # An outlier beyond twice the range of the other points would flatten them.
  bulk <- range(y[cluster > 0], picture$lines$y, picture$baseline)
  tame <- abs(y - mean(bulk)) <= 2.5 * diff(bulk) | cluster > 0
  doubtful <- cluster > 0 & (fit[["kept"]][shown] %or% 1) < options$certainty
  c(picture, list(
    points = data.frame(x, y, row = shown, cluster, doubtful),
    breaks = break_marks(fit, options$level %or% 0.95), labels = c(along_name(fit), label),
    limits = list(fit$model$ends, range(y[tame], bulk)), wild = sum(!tame),
    thinned = thinning_note(fit, length(shown))
  ))
}

# Each residual, carried on the scale of the link to the line that is drawn.
adjusted_response <- function(fit, rows) {
  typical <- typical_rows(fit, along_values(fit, rows))
  rise <- function(rows) fit_family(fit)$mu.eta(broken_predictor(fit, rows))
  residuals <- response_values(rows) - broken_mean(fit, rows)
  values <- broken_mean(fit, typical) + residuals * rise(typical) / rise(rows)
  values <- ifelse(is.finite(values), values, broken_mean(fit, typical))
  if (is.null(rows$trials)) values else pmin(pmax(values, 0), 1)
}

break_marks <- function(fit, level) {
  limits <- break_limits(fit, level)
  if (fit$k > 1) data.frame(x = fit$model$breaks, low = limits[, 1], high = limits[, 2])
}

# For each line, from break to break: where it is `at`, and the `low` and `high` edge of any band.
broken_paths <- function(fit, band, level) {
  ends <- line_ends(fit)
  lapply(seq_len(fit$k), function(j) {
    x <- seq(ends[j], ends[j + 1], length.out = steps_per_path)
    rows <- typical_rows(fit, x)
    line <- rep(j, length(x))
    y <- broken_mean(fit, rows, line = line)
    edges <- switch(band,
      none = NULL,
      noise = y + noise_sd(fit, x) %o% c(-2, 2),
      broken_limits(fit, rows, band, level, line = line)
    )
    if (is.null(edges) || !all(is.finite(edges))) {
      return(list(at = cbind(x, y)))
    }
    list(at = cbind(x, y), low = cbind(x, edges[, 1]), high = cbind(x, edges[, 2]))
  })
}

broken_shapes <- function(fit, options) {
  band <- options$band %or% "none"
  if (band == "noise" && !has_dispersion(fit$settings)) band <- "confidence"
  paths <- broken_paths(fit, band, options$level)
  banded <- which(lengths(paths) > 1)
  bands <- lapply(paths[banded], function(path) band_between(path$low, path$high))
  list(
    lines = shape_table(lapply(paths, `[[`, "at"), seq_len(fit$k)),
    bands = shape_table(bands, banded)
  )
}

draw_break_marks <- function(breaks) {
  if (is.null(breaks)) {
    return()
  }
  ends <- graphics::grconvertY(0:1, "npc")
  translucent <- !isFALSE(grDevices::dev.capabilities("semiTransparency")$semiTransparency)
  fill <- if (translucent) grDevices::adjustcolor(break_colour, break_opacity) else "grey90"
  graphics::rect(breaks$low, ends[1], breaks$high, ends[2], col = fill, border = NA)
  graphics::abline(v = breaks$x, col = break_colour, lty = "dashed", lwd = 0.8)
}

# `kinds` are the time prototypes of the two axes.
gg_break_marks <- function(breaks, kinds) {
  if (is.null(breaks)) {
    return(NULL)
  }
  breaks[] <- lapply(breaks, restore_time, kinds[[1]])
  breaks[c("bottom", "top")] <- lapply(c(-Inf, Inf), restore_time, kinds[[2]])
  list(
    ggplot2::geom_rect(
      gg_columns(xmin = "low", xmax = "high", ymin = "bottom", ymax = "top"), breaks,
      fill = break_colour, alpha = break_opacity, inherit.aes = FALSE
    ),
    ggplot2::geom_vline(
      gg_columns(xintercept = "x"), breaks,
      colour = break_colour, linetype = "dashed", linewidth = 0.3
    )
  )
}

# As layer_paths(). A break is a row of its own, which goes with the line before it.
broken_layer_paths <- function(fit, request) {
  paths <- broken_paths(fit, if (request$band) request$interval else "none", request$level)
  rows <- lapply(seq_len(fit$k), function(j) do.call(layer_rows, c(list("line", j, j), paths[[j]])))
  marks <- break_marks(fit, request$level)
  if (!is.null(marks)) {
    y <- broken_mean(fit, typical_rows(fit, marks$x))
    if (!request$band) marks[c("low", "high")] <- NA_real_
    rows$breaks <- layer_rows(
      "break", seq_along(y), -1, cbind(marks$x, y), cbind(marks$low, NA), cbind(marks$high, NA)
    )
  }
  do.call(rbind, unname(rows))
}

# The grobs for those rows, in the colour of their lines. `draw` takes a geom and its rows.
layer_break_marks <- function(rows, draw) {
  if (nrow(rows) == 0) {
    return(NULL)
  }
  rows[c("y", "yend", "ymin", "ymax", "xend")] <- list(-Inf, Inf, -Inf, Inf, rows$x)
  rule <- replace(as_opaque(rows), c("linetype", "linewidth"), list("dashed", rows$linewidth / 3))
  span <- replace(rows, c("fill", "colour", "alpha"), list(rows$colour, NA, break_opacity))
  span <- span[!is.na(span$xmin), ]
  grid::grobTree(draw(ggplot2::GeomRect, span), draw(ggplot2::GeomSegment, rule))
}
