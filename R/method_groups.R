# How sure the labels are, counted in the units that get one: groups if there are any, else rows.

# The first row that counts of each unit.
unit_rows <- function(fit) {
  rows <- which(!is.na(counted_cluster(fit)))
  if (is.null(fit$given$group)) rows else rows[!duplicated(fit$given$group[rows])]
}

# The number of groups among the outliers, and then on each line.
group_counts <- function(fit) tabulate(fit$cluster[unit_rows(fit)] + 1L, fit$k + 1)

group_table <- function(fit) {
  group <- fit$given$group %or%
    abort("This fit has no groups. Fit with `group`, or with a formula such as y ~ t | id.")
  first <- unit_rows(fit)
  counted <- group[!is.na(counted_cluster(fit))]
  data.frame(
    group = group[first], line = fit$cluster[first], probability = label_probability(fit, first),
    rows = tabulate(match(counted, group[first]), length(first))
  )
}

# The `posterior` of the units over the lines and any outliers, with their `cluster` and `weights`.
unit_posterior <- function(fit) {
  # Beyond this many probabilities, evenly spaced units stand for all.
  most_cells <- 1e7
  first <- unit_rows(fit)
  first <- first[spread_indices(length(first), min(length(first), most_cells %/% (fit$k + 1)))]
  group <- fit$given$group
  chosen <- if (is.null(group)) first else which(group %in% group[first])
  posterior <- posterior_of(fit, take_rows(own_rows(fit), chosen), thread_option())
  classes <- seq_len(min(fit$k + fit$outliers, ncol(posterior)))
  posterior <- posterior[match(first, chosen), classes, drop = FALSE]
  weights <- if (is.null(group)) fit$given$weights[first]
  list(
    posterior = posterior / rowSums(posterior), cluster = fit$cluster[first],
    weights = weights %or% rep(1, length(first))
  )
}

# 1 if every label is sure, and 0 if the data say nothing of any.
relative_entropy <- function(units) {
  p <- units$posterior
  if (ncol(p) < 2) {
    return(NA_real_)
  }
  1 + stats::weighted.mean(rowSums(p * log(p), na.rm = TRUE), units$weights) / log(ncol(p))
}

# For the units given to each line (the rows), their mean probability of each (the columns).
mean_posteriors <- function(fit, units) {
  if (!fit$k %in% seq_len(most_paired)) {
    return(NULL)
  }
  members <- outer(units$cluster, seq_len(fit$k), `==`) * units$weights
  means <- crossprod(members, units$posterior) / colSums(members)
  dimnames(means) <- list(label = line_names(fit), probability = colnames(units$posterior))
  means
}

print_group_certainty <- function(x, fit) {
  if (is.null(fit$given$group) || is.na(x[["entropy"]] %or% NA)) {
    return()
  }
  if (!is.null(x$posteriors) && fit$k <= most_in_key) {
    cat("\nMean probability of each line, among the groups with each label:\n")
    print(round(x$posteriors, 3))
  }
  groups <- group_table(fit)
  cat(sprintf(
    "\nGroups expected to be wrong: %.1f of %s; entropy %.3f (1 is certain)",
    sum(1 - groups$probability), format_count(nrow(groups)), x$entropy
  ))
}
