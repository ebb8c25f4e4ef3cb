# A broken line in words: print() and summary().

#' @rdname broken-methods
#' @export
print.lineclust_broken <- function(x, digits = 4, ...) {
  if (!are_print_arguments(...)) check_dots_empty(...)
  fit <- check_fit(x, "x")
  print_broken(fit, break_table(fit, 0.95), 0.95, check_digits(digits))
  print_findings(broken_cautions(fit))
  invisible(x)
}

#' @rdname broken-methods
#' @export
summary.lineclust_broken <- function(object, level = 0.95, ...) {
  check_dots_empty(...)
  fit <- check_fit(object)
  level <- check_number(level, "level", 0, 1, open = TRUE)
  noise <- fit$model$noise
  spread <- if (has_dispersion(fit$settings)) noise_sd(fit, fit$model$ends) else c(NA, NA)
  structure(list(
    fit = object, coefficients = estimate_table(fit, level), breaks = break_table(fit, level),
    level = level,
    noise = c(
      sd.first = spread[1], sd.last = spread[2], serial = noise$serial,
      shared = noise$shared / (1 + noise$shared), tails = noise$tails,
      outliers = noise$outlier_share
    ),
    log_likelihood = stats::logLik(fit), cautions = caution_texts(broken_cautions(fit))
  ), class = c("summary.lineclust_broken", "summary.lineclust"))
}

#' @rdname broken-methods
#' @export
print.summary.lineclust_broken <- function(x, digits = 4, ...) {
  if (!are_print_arguments(...)) check_dots_empty(...)
  fit <- check_fit(x$fit, "x$fit")
  digits <- check_digits(digits)
  print_broken(fit, x$breaks, x$level, digits)
  print_broken_estimates(x, fit, digits)
  cat(sprintf(
    "\nLog likelihood %.1f on %d degrees of freedom; BIC %.1f\n",
    x$log_likelihood, attr(x$log_likelihood, "df"), stats::BIC(x$log_likelihood)
  ))
  print_cautions(x$cautions)
  invisible(x)
}

print_broken <- function(fit, breaks, level, digits) {
  writeLines(c(fit_headline(fit), "", broken_listing(fit, digits)))
  if (fit$k > most_listed) {
    writeLines(paste("and", format_count(fit$k - most_listed), "more: see coef()"))
  }
  if (fit$k > 1) print_breaks(fit, breaks, level, digits)
  notes <- c(
    other_terms_note(fit, digits), fixed_slopes_note(fit), broken_noise_notes(fit),
    if (!fit$settings$flat) time_notes(fit),
    if (is.null(c(fit$settings$family, fit$given$offset))) counts_note(fit)
  )
  writeLines(c("", strwrap(notes, exdent = 2)))
}

# "3 joined lines along x", for the headline.
broken_title <- function(fit) {
  kind <- if (fit$settings$flat) "level" else "line"
  if (fit$k > 1 && !fit$settings$flat) {
    kind <- paste(if (fit$settings$joined) "joined" else "separate", kind)
  }
  paste(count_of(fit$k, kind), "along", along_name(fit))
}

broken_listing <- function(fit, digits) {
  shown <- seq_len(min(fit$k, most_listed))
  response <- utils::tail(variable_names(fit), 1)
  link <- fit$settings$family$link %or% "identity"
  if (link != "identity") response <- paste0(link, "(mean)")
  intercepts <- broken_coefficients(fit)[, 1]
  model <- fit$model
  size <- pmax(abs(model$levels), abs(model$slopes) * max(abs(model$ends)))
  intercepts[abs(intercepts) < negligible_entry * size] <- 0
  more <- if (ncol(fit$points) > 2 || !is.null(fit$given$offset)) " + ..."
  equations <- vapply(shown, function(j) {
    linear_text(intercepts[j], model$slopes[j], along_name(fit), digits)
  }, "")
  equations <- paste0(response, " = ", equations, more)
  column <- function(title, values) format(c(title, values), justify = "right")
  paste(
    column("line", shown), column("size", format_count(fit$size[shown])), c("equation", equations),
    sep = "  "
  )
}

print_breaks <- function(fit, breaks, level, digits) {
  shown <- utils::head(breaks, most_listed - 1)
  cat("\n", if (fit$k > 2) "Breaks, with " else "Break, with its ", 100 * level, "% interval",
    if (fit$k > 2) "s", ":\n",
    sep = ""
  )
  places <- format_places(fit, c(shown$estimate, shown$conf.low, shown$conf.high), digits)
  table <- data.frame(utils::head(break_names(fit), nrow(shown)), matrix(places, ncol = 3))
  names(table) <- c("lines", along_name(fit), "conf.low", "conf.high")
  if (!fit$settings$joined) table$jump <- shown$jump
  print_table(table, digits)
  hidden <- nrow(breaks) - nrow(shown)
  if (hidden > 0) cat("and", format_count(hidden), "more: see confint(fit, \"breaks\")\n")
}

# The digits count from the range of x, so that 1898.5 does not become 1898.
format_places <- function(fit, values, digits) {
  if (is.object(values)) {
    return(format(values))
  }
  decimals <- digits - 1 - floor(log10(diff(fit$model$ends)))
  format(round(values, decimals), digits = 15, trim = TRUE)
}

other_terms_note <- function(fit, digits) {
  most <- 8
  others <- seq_len(ncol(fit$points) - 1)[-fit$settings$column]
  values <- fit$model$coefficients[match(others, fit$model$covariates)]
  parts <- c(
    utils::head(paste(format_each(values, digits), variable_names(fit)[others]), most),
    if (length(others) > most) count_of(length(others) - most, "more term"),
    if (!is.null(fit$given$offset)) "the offset"
  )
  if (length(parts) > 0) paste0("Every line also has: ", toString(parts), ".")
}

fixed_slopes_note <- function(fit) {
  fixed <- which(!is.na(fit$settings$slopes))
  if (length(fixed) > 0) paste0("The slope was given for ", name_lines(fit, fixed), ".")
}

broken_noise_notes <- function(fit) {
  family <- fit$settings$family
  noise <- fit$model$noise
  if (!has_dispersion(fit$settings)) {
    return(paste0("The response is ", family$name, ", with the ", family$link, " link."))
  }
  sizes <- format_each(noise_sd(fit, fit$model$ends), 3)
  c(
    paste0(
      "The noise ", if (noise$tails == Inf) "is normal" else "has heavy tails",
      if (noise$tails < Inf) paste0(" (Student's t on ", noise$tails, " degrees of freedom)"),
      if (noise$step_place < Inf) {
        paste0(
          ", and its standard deviation steps from ", sizes[1], " to ", sizes[2], " at ",
          along_name(fit), " = ", format_places(fit, in_along_class(fit, noise$step_place), 3)
        )
      } else if (noise$growth_rate == 0) {
        paste(", with a standard deviation of", sizes[1])
      } else {
        paste0(
          ", and ", if (noise$growth_rate > 0) "widens" else "narrows", " along ", along_name(fit),
          ": its standard deviation goes from ", sizes[1], " to ", sizes[2]
        )
      }, "."
    ),
    if (noise$serial > 0) {
      paste0(
        "It is serially correlated: ", format(noise$serial, digits = 2 - log10(1 - noise$serial)),
        " from one value of ", along_name(fit), " to the next."
      )
    },
    if (noise$shared > 0) {
      paste0(
        "Rows with the same ", along_name(fit), " share ",
        percent(noise$shared / (1 + noise$shared)), " of the variance that is new there."
      )
    }
  )
}

# A term that the lines share is listed once.
print_broken_estimates <- function(x, fit, digits) {
  most_rows <- 60
  table <- x$coefficients
  own <- equation_terms(fit)[c(1, if (!fit$settings$flat) 1 + fit$settings$column)]
  shared <- !table$term %in% own
  listed <- rbind(table[!shared, ], table[shared & table$cluster == 1, ])
  table <- utils::head(listed, most_rows)
  table$cluster <- ifelse(table$term %in% own, table$cluster, "all")
  names(table)[1] <- "line"
  tested <- !is.na(table$p.value)
  table$statistic <- ifelse(tested, format_each(table$statistic, min(digits, 3)), "")
  table$p.value <- ifelse(tested, vapply(table$p.value, format.pval, "", min(digits, 2)), "")
  cat("\nCoefficients, with ", 100 * x$level, "% intervals",
    if (fit$k > 1 && fit$settings$joined) " that allow for the unknown breaks", ":\n",
    sep = ""
  )
  print_table(table, digits)
  hidden <- nrow(listed) - most_rows
  if (hidden > 0) cat("and", count_of(hidden, "more row"), "in $coefficients\n")
}
