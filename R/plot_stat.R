# What geom_lineclust() computes: a fit of each group of points, as rows to draw.

# The aesthetic that stands for each of lineclust()'s arguments with a value per row.
row_aesthetics <- c(weights = "weight", se = "se", group = "id", labels = "labels")

lineclust_stat <- function() {
  ggplot2::ggproto("StatLineclust", ggplot2::Stat,
    required_aes = c("x", "y"), optional_aes = unname(row_aesthetics),
    compute_panel = function(data, scales, request) panel_rows(data, request),
    compute_layer = function(self, data, params, layout) {
      rows <- ggplot2::ggproto_parent(ggplot2::Stat, self)$compute_layer(data, params, layout)
      # A discrete scale fails if it has no value but NA.
      if (nrow(rows) > 0 && all(is.na(rows$line))) rows$line <- factor("outlier")
      rows
    }
  )
}

# Every stretch of a line is a group of its own, so that no path joins two.
panel_rows <- function(data, request) {
  rows <- do.call(rbind, lapply(unname(split(data, groups_to_fit(data))), function(group) {
    tryCatch(group_rows(group, request), lineclust_error = function(error) {
      warn("geom_lineclust() left out a group of points. ", conditionMessage(error))
      NULL
    })
  }))
  if (NROW(rows) == 0) {
    return(data.frame())
  }
  stretch <- paste(rows$group, rows$stretch)
  rows$group <- match(stretch, unique(stretch))
  rows[names(rows) != "stretch"]
}

# ggplot2 makes a group of each combination of the discrete aesthetics. Where it has done so, those
# that only inform the fit are taken out again.
groups_to_fit <- function(data) {
  combinations <- function(columns) {
    codes <- lapply(data[columns], function(values) match(values, values))
    keys <- do.call(paste, c(list(character(nrow(data))), unname(codes)))
    match(keys, keys)
  }
  discrete <- setdiff(names(Filter(is_categorical, data)), c("PANEL", "label"))
  automatic <- identical(combinations("group"), combinations(discrete))
  if (automatic) combinations(setdiff(discrete, row_aesthetics)) else data$group
}

group_rows <- function(data, request) {
  fit <- fit_layer(data, request)
  paths <- layer_paths(fit, data$x, request)
  # A line takes the other aesthetics of its group's first row.
  source <- rep(1L, NROW(paths))
  if (request$points) {
    paths <- rbind(paths, layer_rows("point", fit$cluster, 0, cbind(data$x, data$y)))
    source <- c(source, seq_len(nrow(data)))
  }
  if (length(source) == 0) {
    return(NULL)
  }
  paths$line <- factor(paths$line, seq_len(fit$k), line_names(fit))
  others <- setdiff(names(data), c(names(paths), row_aesthetics))
  paths[others] <- take_rows(data[others], source)
  paths$group <- data$group[1]
  paths
}

fit_layer <- function(data, request) {
  mapped <- row_aesthetics[row_aesthetics %in% names(data)]
  table <- data.frame(x = as.double(data$x), y = as.double(data$y), data[mapped])
  arguments <- c(list(request$formula, table), lapply(mapped, as.name), request$arguments)
  # Large data are searched in a random sample, and a plot must not change when it is redrawn.
  check_fit(keeping_random_state({
    set_default_seed(1)
    do.call(lineclust.formula, arguments)
  }))
}

# `at`, `low` and `high` are n x 2: the places, and the two edges of their band.
layer_rows <- function(part, line, stretch, at, low = NA * at, high = NA * at) {
  data.frame(
    x = at[, 1], y = at[, 2], xmin = low[, 1], xmax = high[, 1], ymin = low[, 2], ymax = high[, 2],
    line = line, part = part, stretch = stretch
  )
}

layer_paths <- function(fit, x, request) {
  if (is_broken(fit)) {
    return(broken_layer_paths(fit, request))
  }
  if (is_glm(fit)) {
    return(family_layer_paths(fit, x, request))
  }
  uncertainty <- if (request$band) uncertainty_of(fit)
  straight <- identical(colnames(fit$points), c("x", "y"))
  paths <- if (straight) segment_paths(fit) else curve_paths(fit, x)
  do.call(rbind, Map(function(path, stretch) {
    edges <- if (request$band) band_edges(fit, path, uncertainty, request$interval, request$level)
    do.call(layer_rows, c(list("line", path$line, stretch, path$at), edges))
  }, paths, seq_along(paths)))
}

# Enough for a band to look smooth.
steps_per_path <- 50

segment_paths <- function(fit) {
  segments <- line_segments(fit)
  share <- seq(0, 1, length.out = steps_per_path)
  lapply(seq_len(nrow(segments)), function(i) {
    ends <- rbind(unlist(segments[i, 3:4]), unlist(segments[i, 5:6]))
    straight_path(fit, segments$line[i], unname(cbind(1 - share, share) %*% ends))
  })
}

curve_paths <- function(fit, x) {
  members <- rows_by_line(fit)
  lapply(which(lengths(members) > 0), function(j) {
    along <- seq(min(x[members[[j]]]), max(x[members[[j]]]), length.out = steps_per_path)
    rows <- new_rows(fit, data.frame(x = along), "the curve", response = FALSE)
    rows$points[, ncol(rows$points)] <- response_on(fit, j, rows$points)
    list(line = j, points = rows$points, at = cbind(along, observed_response(rows)), across = 0:1)
  })
}
