# How a flat with noise in every column is written: its equations, and the units of its noise.

# Whether the formula looks like a regression's, though the fit has noise in every variable.
has_noisy_predictors <- function(fit) !is_regression(fit) && has_response(fit)

# With a response, the noise as it shows in the last variable that flat j's equations give.
printed_noise <- function(fit, j) {
  if (!has_noisy_predictors(fit)) {
    return(fit$sigma[j])
  }
  form <- printed_form(fit, j)
  solved <- seq_len(ncol(fit$points))[-form$free]
  row <- max(which(solved %in% fit$model$columns))
  residual <- double(ncol(fit$points))
  residual[c(solved[row], form$free)] <- c(1, -form$slopes[row, ])
  if (length(solved) == 1) {
    return(fit$sigma[j] * row_lengths(t(residual)))
  }
  in_standard <- fit$view$scale * fit$model$expansion[-1, ] %*% residual
  fit$view$lines[[j]]$sigma * row_lengths(crossprod(in_standard, fit$view$inverse_metric))
}

# Regressions would have slopes that are less steep, and could not be vertical.
noise_note <- function(fit) {
  if (!has_noisy_predictors(fit)) {
    return(NULL)
  }
  p <- ncol(fit$points)
  response <- variable_names(fit)[p]
  shown <- seq_len(min(fit$k, most_listed))
  vertical <- Filter(function(j) p %in% printed_form(fit, j)$free, shown)
  c(
    if (length(vertical) > 0) {
      strwrap(paste0(
        paste(lines_that(fit, vertical, "is", "are"), collapse = " "), " vertical or nearly so, ",
        "and cannot predict ", response, ". Noise is in the units of each equation's left side."
      ))
    } else if (fit$k > 0) {
      paste0("Noise is shown in the units of ", response, ".")
    },
    if (!has_noise_ratios(fit)) all_noisy_note(fit)
  )
}

all_noisy_note <- function(fit) {
  two <- ncol(fit$points) == 2
  paste(
    if (two) "Both variables" else "Every variable",
    if (length(unlist(exact_columns(fit))) > 0) {
      "may be"
    } else {
      paste(if (two) "are" else "is", "taken as")
    },
    "noisy; noise = \"response\" gives regressions."
  )
}

printed_form <- function(fit, j) {
  # A flat is solved for an earlier column when it is this steep, in standard coordinates.
  steepest <- if (is_surely_tilted(fit, j)) 1 / negligible_entry else 20
  predictors <- fit$model$columns[seq_len(fit$dim[j])]
  solve_flat(fit, j, priority = replace(rep(1, ncol(fit$points)), predictors, steepest))
}

# Whether flat j is a formula's hyperplane whose points rule out that it is vertical.
is_surely_tilted <- function(fit, j) {
  least_errors <- 5
  if (!solves_response(fit) || !ncol(fit$points) %in% fit$model$columns) {
    return(FALSE)
  }
  line <- fit$view$lines[[j]]
  q <- length(fit$view$scale)
  height <- sqrt(sum((fit$view$inverse_metric[q, ] %*% line$basis * line$spread)^2))
  abs(standard_normal(fit, j)[q]) * height * sqrt(fit$size[j]) > least_errors * line$sigma
}

flat_equations <- function(fit, j, digits) {
  most_shown <- 3
  names <- variable_names(fit)
  form <- printed_form(fit, j)
  centre <- fit$centre[j, ]
  solved <- seq_along(names)[-form$free]
  rows <- which(!solved %in% fit$model$idle$columns)
  equations <- vapply(utils::head(rows, most_shown), function(row) {
    slopes <- form$slopes[row, ]
    parts <- c(centre[[solved[row]]], -slopes * centre[form$free])
    size <- max(abs(parts), if (solved[row] %in% fit$model$columns) column_scales(fit)[solved[row]])
    intercept <- if (abs(sum(parts)) < negligible_entry * size) 0 else sum(parts)
    paste(names[solved[row]], "=", linear_text(intercept, slopes, names[form$free], digits))
  }, character(1))
  hidden <- length(rows) - most_shown
  c(equations, if (hidden > 0) paste("and", hidden, "more: see coef()"))
}
