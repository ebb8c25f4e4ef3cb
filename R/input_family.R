# Reads `family` and its response as glm() does.

# In the order of Family's codes in src/core/model/family.h.
link_names <- c("identity", "log", "inverse", "sqrt", "logit", "probit", "cloglog", "cauchit")
family_links <- list(
  gaussian = c("identity", "log", "inverse", "sqrt"),
  poisson = c("log", "identity", "sqrt", "inverse"),
  binomial = c("logit", "probit", "cloglog", "cauchit", "log", "identity")
)

# NULL, or plain data that a fit can keep: `name`, `link`, and the core's two `codes`.
check_family <- function(family) {
  check_present(family, "family")
  if (is.null(family)) {
    return(NULL)
  }
  family <- family_from_argument(family)
  name <- family[["family"]] %or% family[["name"]]
  link <- family[["link"]]
  if (!isTRUE(name %in% names(family_links))) abort_family(name)
  if (!isTRUE(link %in% family_links[[name]])) {
    abort(
      "The link of `family = ", name, "` must be one of ",
      paste0("\"", family_links[[name]], "\"", collapse = ", "), "; it is ", describe(link), "."
    )
  }
  codes <- c(match(name, names(family_links)), match(link, link_names)) - 1L
  list(name = name, link = link, codes = codes)
}

family_from_argument <- function(family) {
  given <- family
  if (is.character(family) && isTRUE(family %in% names(family_links))) {
    family <- getExportedValue("stats", family)
  }
  if (is.function(family)) family <- with_context(family(), "Cannot use `family`")
  if (!is.list(family)) abort_family(given)
  family
}

abort_family <- function(given) {
  abort(
    "`family` must be gaussian, poisson or binomial, as in `family = poisson` or ",
    "`family = binomial(\"probit\")`; it is ", describe(given), "."
  )
}

# The object of glm(), with its `linkinv` and the rest, for a checked family.
family_object <- function(family) {
  getExportedValue("stats", family$name)(link = stats::make.link(family$link))
}

# A list of the `response` as numbers, its `trials`, and the `weights` that are left. A binomial
# response becomes the share of successes, and only it has trials. If it comes as shares, the
# weights are its trials. Missing values stay missing. `name` is the response's, for messages.
family_response <- function(response, family, weights = NULL, name = "y") {
  if (family$name == "binomial") {
    return(binomial_response(response, weights, name))
  }
  if (!(is.numeric(response) || is.logical(response)) || NCOL(response) != 1) {
    abort(
      "With `family = ", family$name, "` the response `", name, "` must be one column of numbers; ",
      "it is ", describe(response), "."
    )
  }
  response <- as.double(response)
  if (family$name == "poisson") {
    response <- check_counts(response, name, "poisson", "counts: whole numbers from 0")
  } else {
    refuse_responses(is.infinite(response), response, name, "gaussian", "finite numbers")
  }
  list(response = response, trials = NULL, weights = weights)
}

binomial_response <- function(response, weights, name) {
  if (is.factor(response)) response <- response != levels(response)[1]
  if (!(is.numeric(response) || is.logical(response)) || !NCOL(response) %in% 1:2) {
    abort(
      "With `family = binomial` the response `", name, "` must be 0 and 1, logical, a factor, or ",
      "cbind(successes, failures); it is ", describe(response), "."
    )
  }
  if (NCOL(response) == 2) {
    counts <- check_counts(response, name, "binomial", "two counts: whole numbers from 0")
    trials <- as.double(counts[, 1] + counts[, 2])
    shares <- as.double(counts[, 1] / pmax(trials, 1))
    return(list(response = shares, trials = trials, weights = weights))
  }
  shares <- as.double(response)
  refuse_responses(shares < 0 | shares > 1, shares, name, "binomial", "values from 0 to 1")
  if (all(shares %in% c(0, 1, NA))) {
    return(list(response = shares, trials = rep(1, length(shares)), weights = weights))
  }
  trials <- as.double(weights %or% rep(1, length(shares)))
  refuse_responses(
    !is_count(trials) | !is_count(shares * trials, share_rounding), shares, name, "binomial",
    "shares of the whole numbers of trials in `weights`, or be cbind(successes, failures)"
  )
  list(response = shares, trials = round(trials), weights = NULL)
}

# How far from a whole number of successes a share times its trials may be, as in glm().
share_rounding <- 1e-3

# NA for a missing value. The default allows for the rounding of arithmetic, as dpois() does.
is_count <- function(values, tolerance = 1e-7) {
  values >= 0 & values < Inf & abs(values - round(values)) <= tolerance
}

check_counts <- function(values, name, family, wanted) {
  refuse_responses(!is_count(values), values, name, family, wanted)
  round(values)
}

refuse_responses <- function(bad, values, name, family, wanted) {
  first <- which(bad)[1]
  if (!is.na(first)) {
    row <- (first - 1) %% NROW(values) + 1
    abort(
      "With `family = ", family, "` the response `", name, "` must hold ", wanted, "; row ",
      format_count(row), " holds ", format(values[first]), "."
    )
  }
}
