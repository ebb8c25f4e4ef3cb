# Columns that the search found unrelated to the flats. The model holds them in `idle`, if there
# are any: their `columns`, their normal laws, and their rows of the `expansion`.

# Moves the columns at the positions `idle`, among those in use, out of use and to their means.
set_aside <- function(model, idle) {
  if (length(idle) == 0) {
    return(model)
  }
  model$idle$columns <- model$columns[idle]
  model$idle$expansion <- model$expansion[1 + idle, , drop = FALSE]
  model$columns <- model$columns[-idle]
  model$expansion <- model$expansion[-(1 + idle), ]
  model$expansion[1, ] <- model$expansion[1, ] + model$idle$centre %*% model$idle$expansion
  model
}

# n x p: what the idle columns add to n simulated points.
draw_idle_noise <- function(model, n) {
  idle <- model$idle
  if (is.null(idle)) {
    return(0)
  }
  matrix(stats::rnorm(n * length(idle$scale)), n) %*% (idle$scale * idle$expansion)
}

idle_notes <- function(fit) {
  idle <- variable_names(fit)[fit$model$idle$columns]
  if (length(idle) > 0) c("", paste("Set aside as noise:", toString(idle, width = 60)))
}
