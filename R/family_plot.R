# The picture of a mixture with `family`, on the scale of its response.
#
# A path has its `line`, the `rows` at which that is evaluated, and the `x` at which each is drawn.

check_family_picture <- function(which, columns) {
  if (!which %in% c("points", "residuals", "criterion") || !is.null(columns)) {
    abort(
      "With `family` the pictures are \"points\", \"residuals\" and \"criterion\". Leave out ",
      if (is.null(columns)) "`which`, or use one of them" else "`columns`", "."
    )
  }
}

# The rows as they are drawn. Under the log link an offset makes rates, and under the identity it is
# subtracted from normal responses. Any other stays in. A rate's `exposure` is its divisor.
drawn_rows <- function(fit, chosen = seq_along(fit$cluster)) {
  rows <- take_rows(own_rows(fit), chosen)
  if (is.null(rows$offset) || !loses_offset(fit)) {
    return(rows)
  }
  if (link_name(fit) == "log") rows$exposure <- exp(rows$offset)
  rows$points[, ncol(rows$points)] <- if (is.null(rows$exposure)) {
    response_values(rows) - rows$offset
  } else {
    response_values(rows) / rows$exposure
  }
  rows[names(rows) != "offset"]
}

loses_offset <- function(fit) {
  link_name(fit) == "log" || link_name(fit) == "identity" && has_dispersion(fit$settings)
}

drawn_response_label <- function(fit) {
  label <- response_name(fit)
  if (!is.null(fit$given$trials) && !has_shares(fit)) label <- paste("Share of", success_name(fit))
  if (is.null(fit$given$offset) || !loses_offset(fit)) {
    return(label)
  }
  if (link_name(fit) == "log") paste(label, "/", exposure_name(fit)) else paste(label, "- offset")
}

exposure_name <- function(fit) {
  offsets <- term_variables(fit$terms)[attr(fit$terms, "offset")]
  code <- offsets[[1]][[2]]
  plain <- length(offsets) == 1 && is_call_to(code, "log") && length(code) == 2
  if (plain && is.name(code[[2]])) as.character(code[[2]]) else "exp(offset)"
}

# Whether the lines can be drawn as curves against one predictor.
has_family_curves <- function(fit) {
  (is.null(fit$given$offset) || loses_offset(fit)) &&
    (ncol(fit$points) == 2 || !is.null(curve_variable(fit)))
}

family_picture <- function(fit, shown, options) {
  shown$tame[] <- TRUE
  rows <- drawn_rows(fit, shown$row)
  curved <- has_family_curves(fit)
  along <- if (curved && ncol(fit$points) > 2) curve_variable(fit)
  layout <- if (!curved) {
    against_means(fit, rows, shown)
  } else if (is.null(along)) {
    against_column(fit, rows, shown)
  } else {
    against_variable(fit, along, shown)
  }
  cluster <- vapply(layout$paths, `[[`, 1L, "line")
  curves <- lapply(layout$paths, function(path) cbind(path$x, line_mean(fit, path$line, path$rows)))
  bands <- family_bands(fit, layout$paths, rows, options)
  shapes <- list(lines = shape_table(curves, cluster), bands = shape_table(bands, cluster))
  if (!is.null(along)) shapes <- with_levels_named(shapes, fit, along, layout$firsts)
  c(placed_points(fit, cbind(layout$x, response_values(rows)), shown), shapes, list(
    joinable = curved, labels = c(layout$label, drawn_response_label(fit)),
    prototypes = list(layout$prototype, NULL)
  ))
}

# Enough for a curve to look smooth.
steps_per_curve <- 101

# For each line that has some of the rows, the path between those with the least and greatest `x`.
paths_between_ends <- function(fit, rows, cluster, x) {
  members <- rows_by_line(fit, cluster)
  share <- seq(0, 1, length.out = steps_per_curve)
  lapply(which(lengths(members) > 0), function(j) {
    own <- members[[j]]
    ends <- take_rows(rows, own[c(which.min(x[own]), which.max(x[own]))])
    between <- function(values) unname(cbind(1 - share, share) %*% values)
    offset <- if (!is.null(ends$offset)) drop(between(ends$offset))
    list(line = j, rows = list(points = between(ends$points), offset = offset))
  })
}

against_means <- function(fit, rows, shown) {
  x <- own_means(fit, rows, shown$cluster)
  paths <- lapply(paths_between_ends(fit, rows, shown$cluster, x), function(path) {
    c(path, list(x = line_mean(fit, path$line, path$rows)))
  })
  list(x = x, paths = paths, label = "Fitted value")
}

against_column <- function(fit, rows, shown) {
  x <- rows$points[, 1]
  paths <- lapply(paths_between_ends(fit, rows, shown$cluster, x), function(path) {
    c(path, list(x = path$rows$points[, 1]))
  })
  prototype <- time_columns(fit$points)[[1]]
  list(x = x, paths = paths, label = variable_names(fit)[1], prototype = prototype)
}

against_variable <- function(fit, along, shown) {
  parts <- curve_parts(fit, shown$row, along)
  paths <- lapply(parts, function(rows) {
    path <- curve_path(fit, rows, along)
    list(line = fit$cluster[rows[1]], rows = path["points"], x = path$x)
  })
  values <- fit$scope$table[[along]]
  list(
    x = as.double(values[shown$row]), paths = paths, label = along,
    prototype = time_prototype(values), firsts = vapply(parts, `[`, 1L, 1)
  )
}

# A polygon for each path; NULL for no bands.
family_bands <- function(fit, paths, rows, options) {
  band <- options$band %or% "noise"
  # A single trial gives 0 or 1 whatever its chance, so its noise would fill the picture.
  if (band == "none" || band == "noise" && isTRUE(stats::median(rows$trials) <= 1)) {
    return(NULL)
  }
  uncertainty <- if (band == "confidence") uncertainty_of(fit)
  lapply(paths, function(path) {
    limits <- if (band == "noise") {
      noise_limits(fit, path, rows)
    } else {
      family_limits(fit, path$line, path$rows, uncertainty, band, options$level)
    }
    if (!all(is.finite(limits))) {
      return(matrix(0, 0, 2))
    }
    band_between(cbind(path$x, limits[, 1]), cbind(path$x, limits[, 2]))
  })
}

# Two standard deviations on either side, for the median trials and exposure of the drawn `rows`.
noise_limits <- function(fit, path, rows) {
  exposure <- stats::median(rows$exposure %or% 1)
  mean <- line_mean(fit, path$line, path$rows)
  limits <- mean + response_sd(fit, path$line, mean * exposure, stats::median(rows$trials)) %o%
    c(-2, 2) / exposure
  if (has_dispersion(fit$settings)) {
    return(limits)
  }
  pmin(pmax(limits, 0), if (is.null(rows$trials)) Inf else 1)
}

# As response_axes().
family_residual_axes <- function(fit, shown) {
  rows <- take_rows(own_rows(fit), shown$row)
  mean <- own_means(fit, rows, shown$cluster)
  label <- if (has_dispersion(fit$settings)) "Residual" else "Deviance residual"
  list(
    at = cbind(mean, residuals_about(fit, rows, mean, "deviance")),
    labels = c("Fitted value", label), prototypes = list(NULL, NULL)
  )
}

# As layer_paths().
family_layer_paths <- function(fit, x, request) {
  uncertainty <- if (request$band) uncertainty_of(fit)
  members <- rows_by_line(fit)
  do.call(rbind, lapply(which(lengths(members) > 0), function(j) {
    along <- seq(min(x[members[[j]]]), max(x[members[[j]]]), length.out = steps_per_curve)
    rows <- new_rows(fit, data.frame(x = along), "the curve", response = FALSE)
    limits <- if (request$band) {
      family_limits(fit, j, rows, uncertainty, request$interval, request$level)
    }
    edges <- if (request$band && all(is.finite(limits))) {
      list(cbind(along, limits[, 1]), cbind(along, limits[, 2]))
    }
    do.call(layer_rows, c(list("line", j, j, cbind(along, line_mean(fit, j, rows))), edges))
  }))
}
