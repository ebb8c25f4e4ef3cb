#' Find and draw lines in a ggplot
#'
#' A layer that is used as [ggplot2::geom_smooth()] is. It runs [lineclust()] on the points of each
#' panel, and draws every line that it finds over that line's own extent, in a band.
#'
#' Like `geom_smooth()`, and unlike `lineclust()`, it regresses `y` on `x` by default. Give
#' `noise = "all"` for the lines of `lineclust(y ~ x)`, which may be vertical.
#'
#' With `family = poisson` or `binomial` it draws the curves of [such a mixture][glm-mixtures]. For
#' proportions, map their trials to `weight`.
#'
#' With `along = ~ x` it draws [one broken line][broken-lines], and marks each break with a dashed
#' rule in its shaded interval. `formula = y ~ 1` then gives levels.
#'
#' As in `geom_smooth()`, a discrete aesthetic such as `colour = species` splits a panel into groups
#' that are fitted apart; `aes(group = 1)` fits them together. The fit sees the values after any
#' transformation by the scales, so with `scale_y_log10()` the lines are straight in the logarithm,
#' and `sigma`, `through` and `se` are in those units. A group that cannot be fitted is left out
#' with a warning. To read the equations and cautions, call `lineclust()` itself.
#'
#' @section Aesthetics:
#' `x` and `y` are required. `colour`, `linewidth` and `linetype` style the lines, `fill` and
#' `alpha` the bands, and `shape` and `size` the points. A band takes its line's colour by default.
#' From 'ggplot2' 4.0.0 the defaults follow the theme's `geom` element.
#'
#' What [lineclust()] takes for each row is mapped too: `weight` for its `weights`, `id` for its
#' `group`, `labels`, and `se` for the standard error of `y`. These do not split a panel.
#'
#' @section Computed variables:
#' * `line`: a factor, the line's number or known class; `NA` for an outlier. Use it as in
#'   `aes(colour = after_stat(line))`.
#' * `x`, `y`, `ymin`, `ymax`: the line and its band. A nearly vertical line has its band in `xmin`
#'   and `xmax`. The limits are `NA` if the data do not bound them.
#' * `part`: `"line"`, `"point"` for a row of the data, or `"break"`, whose interval is in `xmin`
#'   and `xmax`.
#'
#' @param mapping `NULL`, or aesthetics from [ggplot2::aes()].
#' @param data `NULL` for the plot's data, a data frame, or a function of the plot's data.
#' @param position One string or a position object: the position adjustment.
#' @param ... Named arguments of [lineclust.formula()] that hold for the whole fit, such as `k` and
#'   `parallel`; fixed aesthetics, such as `colour = "red"`; and `key_glyph`, or from 'ggplot2'
#'   4.0.0 `layout`, as in [ggplot2::layer()].
#' @param formula A formula of `y` on terms of `x`, such as `y ~ poly(x, 2)`.
#' @param noise One string: `"response"` for noise in `y` alone, or `"all"` for noise in both. Or
#'   two numbers: the relative noises of `x` and `y`.
#' @param se `TRUE` or `FALSE`: whether to draw the bands.
#' @param interval One string: `"confidence"` for a band about the line, or `"prediction"` for one
#'   that holds its points. See [predict.lineclust()].
#' @param level One number between 0 and 1: the band's coverage.
#' @param points `TRUE` or `FALSE`: whether to draw the points too. Points and lines are then
#'   coloured by line, and outliers are grey, unless the layer is given a `colour` of its own.
#' @param na.rm `TRUE` or `FALSE`: whether to drop incomplete rows without a warning.
#' @param show.legend `TRUE`, `FALSE` or `NA`: whether the layer is in the legends.
#' @param inherit.aes `TRUE` or `FALSE`: whether to use the plot's aesthetics too.
#' @return A layer, to add to a ggplot.
#' @seealso [autoplot()][plot.lineclust] to draw a fit that you already have.
#' @examplesIf requireNamespace("ggplot2", quietly = TRUE)
#' library(ggplot2)
#' ggplot(MASS::whiteside, aes(Temp, Gas)) +
#'   geom_point() +
#'   geom_lineclust()
#'
#' ggplot(MASS::crabs, aes(RW, CL)) +
#'   geom_lineclust(k = 2, points = TRUE, interval = "prediction") +
#'   facet_wrap(~sp)
#' @export
geom_lineclust <- function(mapping = NULL, data = NULL, position = "identity", ..., formula = y ~ x,
                           noise = "response", se = TRUE, interval = "confidence", level = 0.95,
                           points = FALSE, na.rm = FALSE, show.legend = NA, # nolint: object_name.
                           inherit.aes = TRUE) { # nolint: object_name.
  check_ggplot2()
  given <- sort_layer_arguments(check_present(list(...), "..."))
  request <- list(
    formula = check_layer_formula(formula, given$fit[["along"]]),
    arguments = c(given$fit, list(noise = check_noise(noise))),
    band = check_flag(se, "se"), interval = check_choice(interval, "interval", interval_kinds[-1]),
    level = check_number(level, "level", 0, 1, open = TRUE), points = check_flag(points, "points")
  )
  if (!is.null(check_present(mapping, "mapping")) && !inherits(mapping, class(ggplot2::aes())[1])) {
    abort("`mapping` must come from aes(); it is ", describe(mapping), ". Name other arguments.")
  }
  if (request$points && !"colour" %in% c(names(mapping), names(given$style))) {
    mapping <- mapping %or% ggplot2::aes()
    mapping$colour <- gg_columns(colour = quote(ggplot2::after_stat(line)))$colour
  }
  own <- list(request = request, points = request$points, na.rm = check_flag(na.rm, "na.rm"))
  make_layer <- function(...) {
    ggplot2::layer(
      geom = lineclust_geom(), stat = lineclust_stat(), data = data, mapping = mapping,
      position = position, show.legend = show.legend, inherit.aes = inherit.aes,
      params = c(own, given$style), ...
    )
  }
  with_context(do.call(make_layer, given$layer), "Cannot make the layer")
}

check_ggplot2 <- function() {
  if (!requireNamespace("ggplot2", quietly = TRUE) || utils::packageVersion("ggplot2") < "3.4.0") {
    abort("geom_lineclust() needs ggplot2 3.4.0 or later. Run install.packages(\"ggplot2\").")
  }
}

layer_style <- list(
  colour = "#0072B2", fill = NA, linewidth = 0.9, linetype = 1, alpha = 0.2, shape = 19, size = 1.5
)

# From ggplot2 4.0.0 the theme sets the defaults, as it does for geom_smooth() and geom_point().
layer_defaults <- function() {
  themed <- lapply(c(
    colour = "colour %||% accent", fill = "fill %||% NA", linewidth = "1.8 * linewidth",
    linetype = "linetype", shape = "pointshape", size = "pointsize"
  ), function(code) call("from_theme", str2lang(code)))
  style <- layer_style
  if ("from_theme" %in% getNamespaceExports("ggplot2")) style[names(themed)] <- themed
  do.call(ggplot2::aes, style, envir = asNamespace("ggplot2"))
}

# The arguments for the `fit`, those for the `layer`, and the fixed aesthetics as its `style`.
sort_layer_arguments <- function(given) {
  if (sum(nzchar(names(given))) < length(given)) {
    abort("Name each argument of geom_lineclust() after `position`, as in `k = 2`.")
  }
  names(given) <- sub("^(color|col)$", "colour", names(given))
  mapped <- intersect(names(given), names(row_aesthetics))[1]
  if (!is.na(mapped)) {
    abort(
      backticks(mapped), " has a value for each row, so map it: aes(", row_aesthetics[[mapped]],
      " = a_column)."
    )
  }
  own <- c("x", "data", "...", "subset", "na.action", "contrasts", names(row_aesthetics))
  for_fit <- setdiff(names(formals(lineclust.formula)), own)
  for_layer <- intersect(c("key_glyph", "layout"), names(formals(ggplot2::layer)))
  known <- c(for_fit, for_layer, names(layer_style))
  unknown <- setdiff(names(given), known)
  if (length(unknown) > 0) {
    abort_unknown(unknown[1], c(known, setdiff(names(formals(geom_lineclust)), "...")))
  }
  kinds <- list(fit = for_fit, layer = for_layer, style = names(layer_style))
  lapply(kinds, function(names) given[names(given) %in% names])
}

check_layer_formula <- function(formula, along) {
  if (!is.null(along) && !identical(check_along(along, TRUE, NULL), quote(x))) {
    abort("In a layer `along` can only be `~ x`, which stands for the aesthetic.")
  }
  valid <- inherits(check_present(formula, "formula"), "formula") && length(formula) == 3 &&
    identical(formula[[2]], quote(y)) && "x" %in% c(all.vars(formula[[3]]), all.vars(along))
  if (!valid) {
    abort(
      "`formula` must have `y` on its left and terms of `x` on its right, as in y ~ poly(x, 2). ",
      "They stand for the aesthetics; transform `y` in aes() or with a scale."
    )
  }
  formula
}

# ggplot2 is only suggested, so its classes are extended when a layer is made.
lineclust_geom <- function() {
  ggplot2::ggproto("GeomLineclust", ggplot2::Geom,
    required_aes = c("x", "y"), default_aes = layer_defaults(),
    draw_panel = function(data, panel_params, coord, points = FALSE) {
      draw <- function(geom, rows) {
        if (NROW(rows) > 0) geom$draw_panel(rows, panel_params, coord) else ggplot2::zeroGrob()
      }
      lines <- data[data$part == "line", ]
      grid::grobTree(
        layer_break_marks(data[data$part == "break", ], draw),
        draw(ggplot2::GeomPolygon, band_outlines(lines)),
        draw(ggplot2::GeomPoint, as_opaque(data[data$part == "point", ])),
        draw(ggplot2::GeomPath, as_opaque(lines))
      )
    },
    draw_key = function(data, params, size) {
      grid::grobTree(
        if (isTRUE(params$points)) ggplot2::draw_key_point(as_opaque(data), params, size),
        ggplot2::draw_key_path(as_opaque(data), params, size)
      )
    }
  )
}

# `alpha` is for the bands.
as_opaque <- function(rows) {
  rows$alpha <- rep(NA, nrow(rows))
  rows$stroke <- rep(0.5, nrow(rows))
  rows
}

# Out along each band's lower edge, and back along its upper.
band_outlines <- function(lines) {
  lines <- lines[stats::complete.cases(lines[c("xmin", "xmax", "ymin", "ymax")]), ]
  if (nrow(lines) == 0) {
    return(NULL)
  }
  lines$fill <- ifelse(is.na(lines$fill), lines$colour, lines$fill)
  lines$colour <- NA
  back <- lines[rev(seq_len(nrow(lines))), ]
  lines[c("x", "y")] <- lines[c("xmin", "ymin")]
  back[c("x", "y")] <- back[c("xmax", "ymax")]
  rbind(lines, back)
}
