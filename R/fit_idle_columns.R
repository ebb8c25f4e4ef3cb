# Columns that the search found unrelated to the flats. The model holds them in `idle`, if there
# are any: their `columns`, their means as `centre`, and their rows of the `expansion`.

# Puts the model's columns in this `order`, and moves all but the first `count` to their means.
set_aside <- function(model, order, count, means) {
  kept <- order[seq_len(count)]
  idle <- order[-seq_len(count)]
  if (length(idle) > 0) {
    model$idle <- list(
      columns = model$columns[idle], centre = means,
      expansion = model$expansion[1 + idle, , drop = FALSE]
    )
    model$expansion[1, ] <- model$expansion[1, ] + means %*% model$idle$expansion
  }
  model$columns <- model$columns[kept]
  model$expansion <- model$expansion[c(1, 1 + kept), ]
  model
}

# The columns that the core's model is for, in its order.
model_columns <- function(model) c(model$columns, model$idle$columns)

# n x p: all the columns, from the values of the model's.
from_model_columns <- function(model, values) {
  used <- seq_along(model$columns)
  points <- expand_columns(model, values[, used, drop = FALSE])
  if (is.null(model$idle)) {
    return(points)
  }
  points + crossprod(t(values[, -used, drop = FALSE]) - model$idle$centre, model$idle$expansion)
}

idle_notes <- function(fit) {
  idle <- variable_names(fit)[fit$model$idle$columns]
  if (length(idle) > 0) paste("Set aside as noise:", toString(idle, width = 60))
}
