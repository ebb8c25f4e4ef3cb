# Calls the core for a broken line, and builds and checks its fit.
#
# Such a fit has the class lineclust_broken before lineclust, and no `view`. Its `model` is in the
# user's units, as BrokenLine is in src/core/breaks/broken_line.h.

is_broken <- function(fit) inherits(fit, "lineclust_broken")

# The fit of checked rows under checked settings, with no formula, call or message.
fit_broken <- function(rows, settings, progress = FALSE) {
  counted <- which(counted_rows(rows) & (rows$trials %or% 1) > 0)
  used <- if (length(counted) < nrow(rows$points)) take_rows(rows, counted) else rows
  x <- used$points[, settings$column]
  check_enough_sites(x, settings, colnames(rows$points)[settings$column])
  covariates <- estimable_covariates(used$points, settings)
  table <- list(
    x = x, response = used$points[, ncol(used$points)],
    weights = used$weights %or% rep(1, length(x)), trials = as.double(used$trials),
    offset = as.double(used$offset %or% double(length(x))),
    covariates = used$points[, covariates, drop = FALSE]
  )
  options <- list(
    k = settings$k, family = as.integer(settings$family$codes), outliers = settings$outliers,
    joined = settings$joined, levels = settings$flat, slopes = as.double(settings$slopes)
  )
  reporter <- if (check_flag(progress, "progress")) progress_reporter(length(x))
  if (!is.null(reporter)) on.exit(reporter$close())
  result <- with_context(cpp_broken_line(table, options, reporter$update), "Cannot fit the lines")
  check_units(result$units)

  model <- broken_model(result, settings, table, covariates)
  model$columns <- c(settings$column, ncol(rows$points))
  cluster <- replace(line_at(model, rows$points[, settings$column]), !complete_rows(rows), NA)
  cluster[counted[result$outliers]] <- 0L
  new_broken(result, model, cluster, counted, rows, settings)
}

new_broken <- function(result, model, cluster, counted, rows, settings) {
  k <- length(model$levels)
  rivals <- result$rivals
  rivals$probability <- proportions(exp(rivals$score - max(rivals$score)))
  fit <- structure(list(
    cluster = cluster, k = k, size = tabulate(cluster[counted], k), n = length(counted),
    outliers = any(result$outliers), dim = rep(1L, k), sigma = NULL, noise = "response",
    classes = character(), natural_k = as.integer(result$natural_k),
    criterion = criterion_table(rivals), searched = length(counted), structureless = FALSE,
    points = rows$points, given = rows[-1], settings = settings, model = model, format = fit_format
  ), class = c("lineclust_broken", "lineclust"))
  fit$sigma <- line_noises(fit)
  weightless <- which(!is.na(replace(cluster, counted, NA)))
  fit$cluster[weightless] <- broken_labels(fit, take_rows(rows, weightless))
  fit
}

check_enough_sites <- function(x, settings, name) {
  each <- if (settings$flat) 1 else 2
  needed <- each * settings$k[1]
  if (length(unique(utils::head(x, 4 * needed))) < needed && length(unique(x)) < needed) {
    abort(
      backticks(name), " has ", count_of(length(unique(x)), "distinct value"), " in the rows that ",
      "are used, and ", count_of(settings$k[1], if (settings$flat) "level" else "line"),
      if (settings$k[1] == 1) " needs " else " need ", format_count(needed), ". ",
      if (settings$k[1] > 1) "Lower `k`, or give" else "Give", " more data."
    )
  }
}

# A variance is in the square of its coefficient's unit.
check_units <- function(units) {
  if (any(abs(log10(units)) > 140)) {
    abort(
      "The response, or its ratio to a term, is too large or too small for the variances of the ",
      "coefficients to be held. Rescale the data."
    )
  }
}

# The columns of the other terms, without those that one line and the earlier ones account for.
estimable_covariates <- function(points, settings) {
  others <- seq_len(ncol(points) - 1)[-settings$column]
  if (length(others) == 0) {
    return(others)
  }
  columns <- c(if (!settings$flat) settings$column, others)
  design <- vapply(columns, function(j) {
    values <- points[, j] - points[1, j]
    values / max(abs(values), .Machine$double.xmin)
  }, double(nrow(points)))
  parts <- qr(cbind(1, matrix(design, nrow(points))))
  intersect(others, c(0, columns)[parts$pivot[seq_len(parts$rank)]])
}

broken_model <- function(result, settings, table, covariates) {
  model <- result[c(
    "breaks", "origins", "levels", "slopes", "coefficients", "centres", "lower", "upper",
    "profile_step", "holds_coefficients", "log_likelihood", "noise_price", "parameters",
    "noise_parameters", "sites"
  )]
  model$covariates <- covariates
  model$ends <- range(table$x)
  model$noise <- result[c(
    "scale", "serial", "shared", "tails", "outlier_share", "growth_rate", "growth_from",
    "step_place", "step_before", "step_after", "cutoff"
  )]
  fixed <- rep_len(if (settings$flat) 0 else settings$slopes %or% NA, length(model$levels))
  model$slopes[!is.na(fixed)] <- fixed[!is.na(fixed)]
  free <- c(rbind(TRUE, is.na(fixed)), rep(TRUE, length(covariates)))
  model$covariance <- matrix(0, length(free), length(free))
  information <- result$information[free, free, drop = FALSE]
  model$covariance[free, free] <- inverse_information(information) * tcrossprod(result$units[free])
  model$count <- sum(table$weights[!result$outliers])
  model$df <- if (has_dispersion(settings)) noise_freedom(model) else Inf
  model
}

# With NA for whatever the data leave undetermined.
inverse_information <- function(information) {
  least <- 1e-11
  scale <- tcrossprod(1 / sqrt(pmax(diag(information), .Machine$double.xmin)))
  scaled <- information * scale
  root <- tryCatch(chol(scaled), error = function(e) if (is_time_limit(e)) stop(e))
  if (!is.null(root) && min(diag(root))^2 > least) {
    return(chol2inv(root) * scale)
  }
  if (!all(is.finite(scaled))) {
    return(NA * scale)
  }
  parts <- eigen(scaled, symmetric = TRUE)
  kept <- parts$values > least
  inverse <- crossprod(t(parts$vectors[, kept, drop = FALSE]) / sqrt(parts$values[kept])) * scale
  unknown <- rowSums(parts$vectors[, !kept, drop = FALSE]^2) > sqrt(least)
  replace(inverse, outer(unknown, unknown, `|`), NA)
}

# Satterthwaite's degrees of freedom for a standard error, which with serial noise also carries the
# error of the correlation.
noise_freedom <- function(model) {
  least <- 3
  residual <- max((if (model$noise$shared > 0) model$sites else model$count) - model$parameters, 0)
  serial <- model$noise$serial
  if (serial == 0) {
    return(residual)
  }
  max(1 / (1 / residual + 2 * (1 + serial) / ((1 - serial) * model$sites)), least)
}

report_broken <- function(fit) {
  allowed <- fit$settings$k
  if (length(allowed) > 1 && fit$natural_k > allowed[length(allowed)]) {
    warn(
      "k = ", format_count(allowed[length(allowed)]), " is the ceiling, and the data hold ",
      format_count(fit$natural_k), " lines. ",
      if (max(allowed) < most_broken_lines) "Raise it with `k`." else "Fit the series in parts."
    )
  }
  aliased <- variable_names(fit)[-c(fit$model$columns, fit$model$covariates)]
  if (length(aliased) > 0) {
    inform("Constant or aliased with earlier terms, and so NA in coef(): ", some_of(aliased), ".")
  }
}

check_broken_fields <- function(fit) {
  model <- fit$model
  k <- length(model$levels)
  q <- length(model$covariates)
  n <- nrow(fit$points)
  finite <- function(values, size) {
    is.numeric(values) && length(values) == size && all(is.finite(values))
  }
  sound <- list(
    points = c(is.matrix(fit$points), is.double(fit$points)),
    k = c(k > 0, identical(as.integer(fit$k), k)),
    cluster = c(
      is.integer(fit$cluster), length(fit$cluster) == n,
      min(fit$cluster, 0, na.rm = TRUE) == 0, max(fit$cluster, k, na.rm = TRUE) == k
    ),
    size = finite(fit$size, k),
    sigma = length(fit$sigma) == k,
    given = c(TRUE, vapply(fit$given, NROW, 1L) == n),
    criterion = is.data.frame(fit$criterion),
    settings = c("k", "joined", "flat", "column") %in% names(fit$settings),
    columns = c(length(model$columns) == 2, c(model$columns, model$covariates) <= ncol(fit$points)),
    breaks = c(finite(model$breaks, k - 1), !is.unsorted(model$breaks), ncol(model$lower) == k - 1),
    lines = finite(c(model$origins, model$levels, model$slopes, model$ends), 3 * k + 2),
    coefficients = finite(c(model$coefficients, model$centres), 2 * q),
    covariance = identical(dim(model$covariance), rep(2L * k + q, 2)),
    noise = c(identical(fit$noise, "response"), length(unlist(model$noise)) == 11)
  )
  broken <- !vapply(sound, function(tests) length(tests) > 0 && isTRUE(all(tests)), NA)
  if (any(broken)) stop("the fit is damaged at `", names(sound)[broken][1], "`")
}
