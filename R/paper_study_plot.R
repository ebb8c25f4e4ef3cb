#' Summarise and plot a recovery study
#'
#' `summary()` averages over the repetitions. `plot()` draws the phase diagram: a cell for each `n`
#' and `sigma` on logarithmic axes, and a panel for each method, angle and `rho`.
#'
#' The solid line is the theoretical threshold `sigma = n^(-1 / rho)`: exact recovery needs noise
#' well below it. That fixes only the slope, so the dashed line adds the constant: it is the noise
#' at which the oracle labels every point correctly half of the time, from [bayes_error()].
#'
#' Failed repetitions are counted in `failed` and left out of the means. A cell with no successful
#' repetition is blank.
#'
#' @param object,x A data frame from [recovery_study()], some of its rows, or several joined by
#'   `rbind()`. `plot()` also takes its summary. A table that was read back from a text file
#'   needs its class again, as in `class(x) <- c("recovery_summary", "data.frame")`.
#' @param what One string: the column of the summary that the colours show.
#' @param ... Must be empty.
#' @return `summary()`: a data frame of class `recovery_summary`, with a row per setting and
#'   method, and the columns
#'   * `n`, `sigma`, `angle`, `rho`, `method`;
#'   * `repetitions`, `failed`: how many were run, and how many of those failed;
#'   * `exact`: the share with no point misclassified;
#'   * `error`, `error_se`: the mean share of points misclassified, and its standard error;
#'   * `bayes_error`: the oracle's expected share;
#'   * `ari`: the mean adjusted Rand index.
#'
#'   `plot()`: the same, invisibly.
#' @examples
#' study <- recovery_study(n = c(20, 40, 80), sigma = 10^(-4:-1), repetitions = 4, seed = 1)
#' head(summary(study))
#' plot(study)
#' @export
plot.recovery_study <- function(x, what = c("exact", "error", "ari"), ...) {
  check_dots_empty(...)
  plot(summarise_study(x, "x"), what)
}

#' @rdname plot.recovery_study
#' @export
plot.recovery_summary <- function(x, what = c("exact", "error", "ari"), ...) {
  check_dots_empty(...)
  what <- check_choice(what, "what", names(phase_scales))
  cells <- check_study_table(x, "x", what)
  panels <- split(cells, same_rows(cells[c("method", "angle", "rho")]))
  if (length(panels) > most_panels) {
    abort(
      "`x` needs ", length(panels), " panels, and at most ", most_panels, " fit. ",
      "Plot some of its rows, as in plot(subset(x, rho == 1))."
    )
  }
  methods <- length(unique(cells$method))
  columns <- if (methods %in% 2:4) methods else ceiling(sqrt(length(panels)))
  old <- graphics::par(c("mfrow", "cex", "mar", "oma", "mgp"))
  on.exit(graphics::par(old))
  graphics::par(
    mfrow = c(ceiling(length(panels) / columns), columns), mar = c(3, 3.2, 2.8, 0.6),
    oma = c(3, 0, 0, 0), mgp = c(1.9, 0.6, 0)
  )
  with_context(
    for (panel in panels) draw_phase_panel(panel, what),
    "Cannot draw the panels; enlarge the device or plot fewer rows"
  )
  draw_phase_key(what)
  invisible(x)
}

#' @rdname plot.recovery_study
#' @export
summary.recovery_study <- function(object, ...) {
  check_dots_empty(...)
  summarise_study(object, "object")
}

study_keys <- c("n", "sigma", "angle", "rho", "method")

# A plain data frame that holds the keys, and `scores` as doubles.
check_study_table <- function(study, name, scores) {
  absent <- setdiff(c(study_keys, scores), names(study))
  if (length(absent)) {
    abort("`", name, "` lacks ", backticks(absent), ". Select rows only, and keep the columns.")
  }
  if (nrow(study) == 0) abort("`", name, "` has no rows. Check the subset that made it.")
  for (score in scores) {
    study[[score]] <- column_to_double(study[[score]], paste0("Column `", score, "`"))
  }
  check_each_count(study$n, "n")
  check_each(study$sigma, "sigma", lower = 0, open = TRUE)
  as.data.frame(study)
}

summarise_study <- function(study, name) {
  study <- check_study_table(study, name, c("misclassified", "ari"))
  cell <- same_rows(study[study_keys])
  cells <- study[!duplicated(cell), study_keys]
  by_cell <- function(values, statistic = mean) {
    vapply(split(values, cell), function(v) {
      if (all(is.na(v))) NA_real_ else statistic(v[!is.na(v)])
    }, 0, USE.NAMES = FALSE)
  }
  error <- study$misclassified / study$n
  cells <- data.frame(
    cells,
    repetitions = tabulate(cell), failed = tabulate(cell[is.na(error)], nrow(cells)),
    exact = by_cell(error == 0), error = by_cell(error),
    error_se = by_cell(error, function(v) stats::sd(v) / sqrt(length(v))),
    bayes_error = bayes_error(cells$angle, cells$sigma, cells$rho), ari = by_cell(study$ari),
    row.names = NULL
  )
  structure(cells, class = c("recovery_summary", "data.frame"))
}

# Gives equal rows the same number, from 1 by first appearance.
same_rows <- function(columns) {
  number_groups(do.call(paste, unname(lapply(columns, function(v) match(v, v)))))
}

most_panels <- 24

# Each scale runs from its worst value, which is dark, to its best.
phase_scales <- list(
  exact = list(title = "Share recovered exactly", key = c(0, 0.25, 0.5, 0.75, 1)),
  error = list(title = "Share misclassified", key = c(0.5, 0.4, 0.3, 0.2, 0.1, 0)),
  ari = list(title = "Mean ARI", key = c(0, 0.25, 0.5, 0.75, 1))
)

# The darkest part of the palette is left out, so that black lines show on every cell.
phase_colours <- function(values, what) {
  ends <- phase_scales[[what]]$key[c(1, length(phase_scales[[what]]$key))]
  goodness <- pmin(pmax((values - ends[1]) / diff(ends), 0), 1)
  grDevices::hcl.colors(131, "viridis")[31 + round(100 * goodness)]
}

# Cells meet halfway between neighbouring values, on the log scale.
cell_borders <- function(values) {
  centres <- log(sort(unique(values)))
  half_gaps <- if (length(centres) > 1) diff(centres) / 2 else log(2)
  exp(c(centres[1] - half_gaps[1], centres + c(half_gaps, rev(half_gaps))[seq_along(centres)]))
}

draw_phase_panel <- function(cells, what) {
  x <- cell_borders(cells$n)
  y <- cell_borders(cells$sigma)
  angle <- cells$angle[1]
  rho <- cells$rho[1]
  graphics::plot(
    range(x), range(y),
    type = "n", log = "xy", xaxs = "i", yaxs = "i", xaxt = "n", xlab = "n", ylab = "sigma"
  )
  graphics::axis(1, unique(cells$n))
  graphics::title(
    sprintf("%s\nangle %.3g, rho %.3g", cells$method[1], angle, rho),
    cex.main = 1, font.main = 1
  )
  i <- findInterval(cells$n, x, all.inside = TRUE)
  j <- findInterval(cells$sigma, y, all.inside = TRUE)
  colours <- phase_colours(cells[[what]], what)
  graphics::rect(x[i], y[j], x[i + 1], y[j + 1], col = colours, border = colours)

  n <- exp(seq(log(min(x)), log(max(x)), length.out = 50))
  graphics::lines(n, pmax(n^(-1 / rho), .Machine$double.xmin), lwd = 2)
  # The oracle's errors are independent, so it makes none with probability (1 - error)^n.
  sigma <- exp(seq(log(min(y)), log(max(y)), length.out = 50))
  graphics::lines(log(0.5) / log1p(-bayes_error(angle, sigma, rho)), sigma, lwd = 2, lty = 2)
  graphics::box()
}

draw_phase_key <- function(what) {
  size <- min(graphics::par("cex"), 0.8)
  graphics::par(fig = c(0, 1, 0, 1), oma = rep(0, 4), mar = rep(0, 4), cex = size, new = TRUE)
  graphics::plot.new()
  scale <- phase_scales[[what]]
  graphics::legend(
    "bottomleft",
    legend = scale$key, fill = phase_colours(scale$key, what), title = scale$title,
    horiz = TRUE, bty = "n", x.intersp = 0.4, inset = c(0.02, 0)
  )
  graphics::legend(
    "bottomright", c("sigma = n^(-1/rho)", "oracle exact half the time"),
    lty = 1:2, lwd = 2, bty = "n"
  )
}
