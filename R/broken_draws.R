# New responses from a broken line, for simulate(), stability() and anova().

# The `chosen` fitted rows with a new response, and the `cluster` that each was drawn with.
draw_broken <- function(fit, chosen) {
  rows <- take_rows(own_rows(fit), chosen)
  x <- along_values(fit, rows)
  mean <- broken_mean(fit, rows)
  cluster <- line_at(fit$model, x)
  if (has_dispersion(fit$settings)) {
    response <- mean + draw_noise(fit, x)
    # An outlier is as far out as one of the fitted ones.
    far <- broken_residuals(fit)[which(counted_cluster(fit) == 0)]
    spikes <- which(stats::runif(length(x)) < fit$model$noise$outlier_share & length(far) > 0)
    response[spikes] <- mean[spikes] + far[sample.int(length(far), length(spikes), replace = TRUE)]
    cluster[spikes] <- 0L
  } else {
    response <- cpp_family_draw(fit$settings$family$codes, mean, as.double(rows$trials), 1)
  }
  rows$points[, ncol(rows$points)] <- response
  list(rows = rows, cluster = cluster)
}

# Each row has its own innovation, any that its x shares, and `serial` times the mean noise at the x
# before.
draw_noise <- function(fit, x) {
  noise <- fit$model$noise
  scale <- noise_sd(fit, x) * sqrt(1 - 2 / noise$tails) / whole_noise(fit$model)
  innovations <- scale * stats::rt(length(x), noise$tails)
  if (noise$serial == 0 && noise$shared == 0) {
    return(innovations)
  }
  site <- match(x, sort(unique(x)))
  innovations <- innovations + scale * sqrt(noise$shared) * stats::rnorm(max(site))[site]
  innovations[site == 1] <- innovations[site == 1] / sqrt(1 - noise$serial^2)
  means <- stats::filter(rowsum(innovations, site) / tabulate(site), noise$serial, "recursive")
  innovations + noise$serial * c(0, means)[site]
}

# As drawn_table().
drawn_broken_table <- function(fit, chosen) {
  drawn <- draw_broken(fit, chosen)
  variables <- intersect(all.vars(fit$scope$terms[[3]]), names(fit$scope$table))
  table <- variable_table(take_rows(fit$scope$table[variables], chosen), length(chosen))
  response <- response_as_given(fit, drawn$rows)
  code <- fit$terms[[2]]
  if (identical(all.names(code), c("cbind", all.vars(code))) && length(code) == 3) {
    table[all.vars(code)] <- list(response[, 1], response[, 2])
  } else {
    table[[names(fit$scope$frame)[1]]] <- response
  }
  trials <- fit$scope$lookup$weights
  if (!is.null(trials) && is.null(fit$given$weights) && !is.null(fit$given$trials)) {
    table[[if (is.name(trials)) as.character(trials) else ".trials"]] <- drawn$rows$trials
  }
  with_added_columns(table, list(.cluster = drawn$cluster))
}

response_as_given <- function(fit, rows) {
  given <- fit$scope$frame[[1]]
  response <- response_values(rows)
  if (NCOL(given) == 2) {
    round(cbind(response, 1 - response, deparse.level = 0) * rows$trials)
  } else if (is.factor(given)) {
    factor(levels(given)[1 + response], levels(given))
  } else if (is.logical(given) && !is.null(rows$trials)) {
    response == 1
  } else {
    restore_time(response, time_prototype(given))
  }
}

# As compare_with_resample(). Repeating rows would pass for evidence of breaks, and would destroy
# serial correlation, so the noise is drawn again instead.
compare_with_redraw <- function(input) {
  fit <- input$fit
  bytes_per_row <- 500
  check_memory(
    bytes_per_row * max(total_weight(fit) - fit$n, 0),
    "Drawing each row as often as its weight says", "Fit with smaller weights"
  )
  rows <- draw_broken(fit, template_rows(fit, round(total_weight(fit))))$rows
  other <- refit_broken(rows[names(rows) != "weights"], fit$settings)
  if (is_failure(other)) {
    return(other)
  }
  found <- broken_labels(other, own_rows(fit))
  match <- match_lines(counted_cluster(fit), found, fit$k)
  kept <- found == c(0L, match$partner)[fit$cluster + 1]
  list(k = other$k, agreement = match$agreement, changed = which(!kept))
}

refit_broken <- function(rows, settings) {
  tryCatch(fit_broken(rows, settings), lineclust_error = identity)
}
