# The one way into a fit, which every method takes.

# The fit in the present format, with a `view` of its model from the core: the working coordinates,
# and each of the `lines` in them. A view is never saved, and a broken line needs none.
check_fit <- function(fit, name = "object") {
  if (!is.list(check_present(fit, name)) || !is_single_number(fit$format)) {
    abort("`", name, "` is not a fit from lineclust().")
  }
  if (fit$format > fit_format) {
    abort(
      "`", name, "` has format ", fit$format, ", from a later release of lineclust. ",
      "Update the package to use it."
    )
  }
  tryCatch(
    {
      if (fit$format == 1) fit <- from_format_1(fit)
      if (fit$format == 2) fit <- from_format_2(fit)
      # Format 4 adds kinds of fit, and leaves those of format 3 as they were.
      fit$format <- fit_format
      if (!is_broken(fit)) fit$view <- cpp_describe(fit$model$core)
      if (is_broken(fit)) check_broken_fields(fit) else check_fields(fit)
    },
    error = function(e) {
      if (is_time_limit(e)) stop(e)
      cause <- sub("^the fit is damaged", "", conditionMessage(e))
      abort(
        "`", name, "` is damaged", if (!startsWith(cause, " at")) ": ", cause,
        ". Fit it again, or read it again from its file."
      )
    }
  )
  fit
}

check_fields <- function(fit) {
  k <- length(fit$view$lines)
  n <- nrow(fit$points)
  p <- ncol(fit$points)
  used <- length(fit$view$centre)
  idle <- length(fit$view$idle_centre)
  columns <- model_columns(fit$model)
  family <- check_family(fit$settings[["family"]])
  sigma <- if (has_dispersion(fit$settings)) fit$sigma else double(length(fit$sigma))
  finite <- function(values, size) {
    is.numeric(values) && length(values) == size && all(is.finite(values))
  }
  sound <- list(
    points = c(is.matrix(fit$points), is.double(fit$points)),
    k = fit$k == k,
    cluster = c(
      is.integer(fit$cluster), length(fit$cluster) == n,
      min(fit$cluster, 0, na.rm = TRUE) == 0, max(fit$cluster, k, na.rm = TRUE) == k
    ),
    size = finite(fit$size, k),
    dim = finite(fit$dim, max(k, 1)),
    centre = finite(fit$centre, k * p),
    basis = finite(as.double(unlist(fit$basis)), p * sum(fit$dim[seq_len(k)])),
    sigma = c(finite(sigma, k), sigma >= 0),
    family = identical(as.integer(fit$model$core[["family"]]), as.integer(family$codes)),
    noise = fit$noise %in% c("all", "response"),
    given = c(TRUE, vapply(fit$given, NROW, 1L) == n),
    natural_k = finite(fit$natural_k, 1),
    criterion = is.data.frame(fit$criterion),
    settings = c("point", "parallel", "max_sigma", "max_gap") %in% names(fit$settings),
    columns = c(lengths(list(fit$model$columns, columns)) == used + c(0, idle), columns %in% 1:p),
    expansion = finite(fit$model$expansion, (used + 1) * p),
    idle = finite(c(0, fit$model$idle$centre, fit$model$idle$expansion), 1 + idle * (p + 1))
  )
  broken <- !vapply(sound, function(tests) length(tests) > 0 && isTRUE(all(tests)), NA)
  if (any(broken)) stop("the fit is damaged at `", names(sound)[broken][1], "`")
}
