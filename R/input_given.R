# What the user knows about each row: its weight, its standard errors, its group and its class.
#
# "Rows" are a list of the `points`, and of whichever there are of `weights`, `se`, `se_cor`,
# `group`, `labels`, `membership`, a regression's `offset` and a binomial's `trials`. Each has an
# entry or a row for every point.

numeric_given <- c("weights", "se", "se_cor")

# Those that are not NULL, once their types and sizes are right for n rows.
shaped_given <- function(n, weights = NULL, se = NULL, group = NULL, labels = NULL, se_cor = NULL) {
  given <- list(
    weights = check_present(weights, "weights"), se = check_present(se, "se"),
    group = check_present(group, "group"), labels = check_present(labels, "labels"),
    se_cor = check_present(se_cor, "se_cor")
  )
  given <- given[!vapply(given, is.null, NA)]
  for (name in names(given)) given[[name]] <- check_given_shape(given[[name]], name, n)
  given
}

check_given_shape <- function(values, name, n) {
  if (is.data.frame(values) || length(dim(values)) == 2) {
    values <- if (ncol(values) == 1) as.data.frame(values)[[1]] else as.matrix(values)
  }
  check_given_type(values, name)
  if (name %in% c("se", "se_cor") && length(values) == 1) values <- rep(values, n)
  if (NROW(values) != n) {
    abort(
      "`", name, "` has ", count_of(NROW(values), if (is.matrix(values)) "row" else "value"),
      ", and the data have ", count_of(n, "row"), ". Give one for each row.", column_hint(values)
    )
  }
  if (is.matrix(values)) {
    return(matrix(as.double(values), n, ncol(values), dimnames = list(NULL, colnames(values))))
  }
  if (name %in% numeric_given) as.double(values) else unname(c(values))
}

check_given_type <- function(values, name) {
  numeric <- name %in% numeric_given
  typed <- if (numeric) is.numeric(values) else is.atomic(values) && !is.raw(values)
  if (!typed || length(dim(values)) > if (name == "se") 2 else 1) {
    wanted <- if (numeric) "a numeric vector" else "a vector or factor"
    abort(
      "`", name, "` must be ", wanted, if (name == "se") " or matrix", " with an entry for each ",
      "row; it is ", describe(values), ".", column_hint(values)
    )
  }
  check_integer64(values, backticks(name))
}

column_hint <- function(values) {
  if (is.character(values) && length(values) == 1 || inherits(values, "formula")) {
    " With a formula and `data`, write a column's bare name, with no quotes or `~`."
  }
}

# Rows that are fit to use. `numbers` are their numbers in the user's data. A missing weight, error
# or group is refused in a complete row, unless that has weight 0 or is among the `excused`.
checked_rows <- function(points, given, regression, numbers = seq_len(nrow(points)),
                         excused = integer()) {
  if (length(given) == 0) {
    return(list(points = points))
  }
  needed <- replace(stats::complete.cases(points), c(excused, which(given$weights == 0)), FALSE)
  if (!is.null(given$se_cor)) check_se_cor(given, points, regression, needed, numbers)
  if (!is.null(given$membership)) check_covariates(given, needed, numbers)
  if (is.matrix(given$se)) given$se <- errors_by_column(given$se, points, regression)
  for (name in intersect(names(given), c("weights", "se", "group"))) {
    check_given_values(given[[name]], name, needed, numbers)
  }
  if (!is.null(given$weights)) given$weights <- scaled_weights(given$weights, needed)
  rows <- c(list(points = points), given)
  if (!is.null(rows$labels)) rows$labels <- checked_labels(rows, numbers)
  rows
}

check_given_values <- function(values, name, needed, numbers) {
  bad <- is.na(values) & needed
  if (name != "group") bad <- bad | (!is.na(values) & (values < 0 | values > largest_value))
  if (any(bad)) {
    first <- which(bad)[1]
    abort(
      "`", name, "` is ", format(values[first]), " in row ",
      numbers[(first - 1) %% length(needed) + 1], ". ",
      if (name == "group") "Every row needs a group" else "It must be finite and not negative",
      ": correct the value, or drop the row."
    )
  }
}

errors_by_column <- function(se, points, regression) {
  p <- ncol(points)
  if (ncol(se) != p) {
    abort(
      "`se` has ", ncol(se), " columns. Give a vector for the last column alone, or one column ",
      "for each of ", some_of(column_names(points)), "."
    )
  }
  names <- column_names(points)
  if (setequal(colnames(se), names)) se <- se[, names, drop = FALSE]
  if (any(colnames(se) %in% names & colnames(se) != names)) {
    abort(
      "`se` has the columns ", some_of(colnames(se)), ", and the points have ", some_of(names),
      ". Give it all of their names, or their order."
    )
  }
  if (regression && any(se[, -p] != 0, na.rm = TRUE)) {
    abort(
      "`se` gives errors to the predictors, which a regression takes as exact. Give a vector for ",
      "the response, or use noise = \"all\"."
    )
  }
  if (regression) se[, p] else unname(se)
}

# Weights count sightings, so shares and other small weights are raised to a mean of 1.
scaled_weights <- function(weights, needed) {
  most_sightings <- 1e15
  positive <- weights[needed]
  if (length(positive) == 0 && any(weights == 0, na.rm = TRUE)) {
    abort("`weights` is 0 in every complete row. Give some rows a positive weight.")
  }
  if (sum(positive) > most_sightings) {
    abort("`weights` are counts, and must sum to at most ", most_sightings, ". Rescale them.")
  }
  if (sum(positive) < length(positive)) weights / mean(positive) else weights
}

# A factor of the classes in the rows that count, which is the same throughout a group. A row of
# weight 0 keeps such a class, or else goes with its group.
checked_labels <- function(rows, numbers) {
  labels <- rows$labels
  if (is.double(labels) && any(is.infinite(labels))) {
    row <- which(is.infinite(labels))[1]
    abort("`labels` is ", labels[row], " in row ", numbers[row], ". Use NA for an unknown class.")
  }
  counted <- counted_rows(rows)
  classes <- as_classes(replace(labels, !counted | is.na(labels), NA))
  check_class_count(nlevels(classes), sum(counted))
  if (!is.null(rows$group)) {
    return(labels_by_group(classes, rows$group, counted, numbers))
  }
  weightless <- which(rows$weights == 0)
  replace(classes, weightless, factor(as.character(labels[weightless]), levels(classes)))
}

# Text is sorted in the same way in every locale. A blank is how read.csv() gives an empty cell.
as_classes <- function(labels) {
  if (is.character(labels)) labels <- factor(labels, sort(unique(labels), method = "radix"))
  factor(labels, exclude = if (is.factor(labels)) c(NA, "") else NA)
}

check_class_count <- function(classes, n) {
  least_points <- 3
  if (classes > 1 && classes * least_points > n) {
    abort(
      "`labels` has ", format_count(classes), " classes in ", count_of(n, "row"), ", and each ",
      "needs a line of at least ", least_points, " points. Give classes, not measurements or names."
    )
  }
}

labels_by_group <- function(labels, group, counted, numbers) {
  known <- which(!is.na(labels))
  source <- known[match(group, group[known])]
  clash <- known[labels[known] != labels[source[known]]]
  if (length(clash) > 0) {
    pair <- c(source[clash[1]], clash[1])
    abort(
      "Rows ", numbers[pair[1]], " and ", numbers[pair[2]], " are in one `group`, but their ",
      "`labels` differ: ", backticks(labels[pair]), ". Give a group one class."
    )
  }
  labels[replace(source, !counted, NA)]
}

# The core needs a row of every class.
settle_classes <- function(rows) {
  if (!is.null(rows$labels)) {
    rows$labels <- factor(rows$labels, levels(droplevels(rows$labels[counted_rows(rows)])))
  }
  rows
}

complete_rows <- function(rows) {
  do.call(stats::complete.cases, unname(rows[names(rows) != "labels"]))
}

# Those that a fit rests on: complete, and of positive weight.
counted_rows <- function(rows) complete_rows(rows) & (rows$weights %or% 1) > 0

own_rows <- function(fit) c(list(points = fit$points), fit$given)

take_rows <- function(rows, which) {
  lapply(rows, function(part) if (is.null(dim(part))) part[which] else part[which, , drop = FALSE])
}

# The fit's labels, with NA in the rows that do not count.
counted_cluster <- function(fit) {
  weightless <- which(fit$given$weights == 0)
  if (length(weightless) > 0) replace(fit$cluster, weightless, NA) else fit$cluster
}

# For each line, the numbers of its rows among these labels.
rows_by_line <- function(fit, cluster = counted_cluster(fit)) {
  unname(split(seq_along(cluster), cluster_factor(fit, cluster))[-1])
}

total_weight <- function(fit) {
  if (is.null(fit$given$weights)) fit$n else sum(fit$given$weights[!is.na(fit$cluster)])
}
