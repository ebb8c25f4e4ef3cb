# Reasons to doubt a fit. docs/trust.md measures how often they are given, and how often rightly.

# A character vector of advice, named by the findings that it follows from.
fit_cautions <- function(fit) {
  if (is_glm(fit)) {
    return(family_cautions(fit))
  }
  about_input <- input_cautions(fit)
  about_k <- c(given_k_caution(fit), runner_up_caution(fit))
  if (fit$k == 0) {
    return(c(character(), about_input, no_line_caution(fit), about_k))
  }
  lines <- examined_lines(fit)
  # The shape of the residuals is judged as that of independent rows, along a real predictor.
  curves <- if (!has_random(fit) && !has_levels(fit)) curve_caution(fit, lines)
  c(
    character(), about_input, about_k,
    if (!has_directed_lines(fit)) round_caution(fit), kink_caution(fit), curves,
    support_caution(fit, lines), close_caution(fit, lines), tie_caution(fit, lines),
    overlap_caution(fit) %or% meeting_caution(fit), outlier_caution(fit, lines)
  )
}

caution <- function(finding, ...) stats::setNames(paste0(...), paste(finding, collapse = " "))

# "Line 2 is", "Lines 1, 3 are".
lines_that <- function(fit, lines, singular, plural) {
  names <- name_lines(fit, lines)
  substr(names, 1, 1) <- toupper(substr(names, 1, 1))
  c(names, if (length(lines) == 1) singular else plural)
}

caution_texts <- function(cautions) sprintf("%s. %s", as.character(names(cautions)), cautions)

print_findings <- function(cautions) {
  most_shown <- 3
  if (length(cautions) == 0) {
    return()
  }
  hidden <- length(cautions) - most_shown
  writeLines(c(
    "", strwrap(paste0("Caution: ", utils::head(names(cautions), most_shown), "."), exdent = 2),
    paste0("See summary() for ", if (hidden > 0) paste(hidden, "more, and for "), "what to try.")
  ))
}

print_cautions <- function(texts) {
  if (length(texts) > 0) writeLines(c("", "Cautions:", strwrap(paste("*", texts), exdent = 2)))
}

no_line_caution <- function(fit) {
  if (!identical(fit$settings[["k"]], 0L)) {
    caution(
      c("No", fit_noun(fit, 1), "stands out from the rest of the points"),
      "One that is faint or has few points can be missed. If you expect some, give `k`, and test ",
      "that fit against this one with anova()."
    )
  }
}

given_k_caution <- function(fit) {
  natural <- fit$natural_k
  # Cutting at gaps raises k by design, and a k that was allowed was not forced.
  if (fit$k == 0 || natural == fit$k || natural %in% fit$settings[["k"]]) {
    return(NULL)
  }
  caution(
    c(
      "The data show", if (natural == 0) "no" else format_count(natural),
      paste0(fit_noun(fit, max(natural, 1)), ","), "and the fit was held to", format_count(fit$k)
    ),
    if (natural < fit$k) "The extra ones may be chance" else "Some were merged or left as outliers",
    ". Compare with `k = NULL`, and test the difference with anova()."
  )
}

# The chance of each k among those that the user allowed. Older fits have none.
allowed_chances <- function(fit) {
  table <- fit$criterion
  allowed <- table$k %in% (fit$settings[["k"]] %or% table$k)
  chances <- stats::setNames(as.double(table[["probability"]])[allowed], table$k[allowed])
  sort(chances / sum(chances), decreasing = TRUE)
}

runner_up_caution <- function(fit) {
  least_sure <- 0.65
  chances <- allowed_chances(fit)
  own <- names(chances) == fit$k
  if (length(chances) < 2 || !any(own) || chances[own] >= least_sure) {
    return(NULL)
  }
  rival <- chances[!own][1]
  caution(
    c(
      "k =", fit$k, "has a probability of", percent(chances[own]), "and k =", names(rival), "of",
      percent(rival)
    ),
    "Plot the fit with `k = ", names(rival), "`, and see how often stability() chooses each."
  )
}

# The aspect is the noise over the spread. At 0.3 a line is about three times as long as its band is
# wide.
is_round <- function(line, aspect = 0.3) line$aspect > aspect

round_caution <- function(fit) {
  # Everyday relations are often nearly as thick as this, and are fitted well.
  lines <- lines_where(fit$view$lines, function(line) line$roundness > 0.45)
  if (length(lines) == 0 || is_lone_band(fit)) {
    return(NULL)
  }
  if (is_regression(fit)) {
    return(caution(
      c(lines_that(fit, lines, "has", "have"), "noise of most of the response's spread"),
      "The terms explain little there. Try a larger `k`, or other terms."
    ))
  }
  # A common point or direction fixes what the cluster's own shape does not.
  if (fit$k == 1 || !fit$settings$parallel && is.null(fit[["through"]])) {
    caution(
      c(lines_that(fit, lines, "is", "are"), "hardly longer than wide"),
      "Such a cluster may be a round cloud, clutter, or several ", fit_noun(fit, 2), " together. ",
      "Look at plot(); `max_sigma` makes outliers of it, and `through` or `parallel` fixes its ",
      "direction."
    )
  }
}

# A single band along a column is round once the columns are scaled, however thin it is.
is_lone_band <- function(fit) {
  # The aspect of such a band once scaled is about 1, and in the user's units far less.
  round <- 0.7
  thin <- 0.1
  if (is_regression(fit) || fit$k > 1 || fit$natural_k != 1) {
    return(FALSE)
  }
  line <- fit$view$lines[[1]]
  axes <- fit$view$inverse_metric %*% line$basis
  spread <- line$spread * row_lengths(t(fit$view$scale * axes))
  line$aspect > round && fit$sigma < thin * min(spread)
}

#' Whether some points keep to one end of a column, as where its values pile up against a bound.
#' @param points,all Numeric matrices with the same columns: some rows, and all of them.
#' @noRd
keeps_to_edge <- function(points, all) {
  margin <- 0.05
  ends <- apply(all, 2, stats::quantile, c(0.01, 0.99), na.rm = TRUE)
  share <- (t(points) - ends[1, ]) / (ends[2, ] - ends[1, ])
  any(pmax(rowMeans(share < margin), rowMeans(share > 1 - margin)) > 0.9, na.rm = TRUE)
}

# Thin lines that surely stand out from clutter are what a user with clutter hopes for. But one
# column alone can make a line along an edge of the data.
outlier_caution <- function(fit, lines) {
  most_outliers <- 0.25
  thin <- 0.2
  sure <- 0.8
  share <- 1 - sum(fit$size) / fit$n
  clear <- all(vapply(fit$view$lines, `[[`, 1, "roundness") < thin) &&
    isTRUE(fit$criterion[["probability"]][fit$criterion$k == fit$k] >= sure)
  if (share <= most_outliers) {
    return(NULL)
  }
  finding <- c(percent(share), "of the points are outliers")
  if (length(lines_where(lines, function(line) !keeps_to_edge(line$points, fit$points))) == 0) {
    caution(
      c(finding, "and the rest lie along the edges of the data"),
      "Values that pile up at an end of one column make such a ", fit_noun(fit, 1), ", with no ",
      "relation between the columns. Look at their histograms."
    )
  } else if (!clear) {
    caution(
      finding,
      "Unless you expect that much clutter, a ", fit_noun(fit, 1), " may have been missed. Plot ",
      "the fit, and try lineclust() on the outliers alone."
    )
  }
}
