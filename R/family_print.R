# How a mixture with `family` is written.

family_titles <- c(gaussian = "normal", poisson = "Poisson", binomial = "binomial")

# For cbind(successes, failures), the successes.
response_name <- function(fit) {
  code <- fit$terms[[2]]
  if (is_call_to(code, "cbind")) deparse1(code[[2]]) else utils::tail(variable_names(fit), 1)
}

# The left side of a line's equation.
equation_side <- function(fit) {
  if (!is_glm(fit)) {
    return(utils::tail(variable_names(fit), 1))
  }
  mean <- switch(fit$settings$family$name,
    gaussian = if (link_name(fit) == "identity") response_name(fit),
    binomial = if (!has_shares(fit)) paste("chance of", success_name(fit))
  ) %or% paste("mean", response_name(fit))
  side <- if (link_name(fit) == "identity") mean else paste0(link_name(fit), "(", mean, ")")
  if (is.null(fit$given$offset)) side else paste(side, "- offset")
}

success_name <- function(fit) {
  levels <- levels(fit$scope$frame[[1]])
  if (is.null(levels)) {
    return(response_name(fit))
  }
  two <- length(levels) == 2
  paste(response_name(fit), if (two) "=" else "!=", levels[1 + two])
}

family_note <- function(fit) {
  if (is_glm(fit)) {
    chosen <- length(fit$settings$k) > 1
    paste0("Fitted by maximum likelihood", if (chosen) ", with k chosen by BIC", ".")
  }
}

# The point of `through`, with its response on the scale that it was given in.
stated_point <- function(fit) {
  point <- stats::setNames(fit$through, variable_names(fit))
  replace(point, length(point), inverse_link(fit, point[[length(point)]]))
}
