# The cautions that the labels are in doubt where lines run into each other.

# Enough rows to estimate a share of the labels.
judged_rows <- function(fit) {
  rows <- which(!is.na(counted_cluster(fit)))
  rows[spread_indices(length(rows), min(length(rows), 5000))]
}

overlap_caution <- function(fit) {
  most_wrong <- 0.1
  wrong <- 1 - mean(label_probability(fit, judged_rows(fit)))
  if (wrong > most_wrong) {
    caution(
      c("The clusters overlap: about", percent(wrong), "of the labels are expected to be wrong"),
      "Use the probabilities from predict(type = \"posterior\"), and stability() to find the ",
      "labels that hold."
    )
  }
}

# A bend, growing noise and heavy tails are fitted to the points that a line has taken, rightly or
# not. So where such a line shares points with another, the probabilities understate the errors.
meeting_caution <- function(fit) {
  most_shared <- 0.01
  uneven <- lines_where(fit$view$lines, function(line) length(line$traits) > 0)
  if (length(uneven) == 0 || !fit$k %in% 2:most_examined || !is.null(fit$given$group)) {
    return(NULL)
  }
  rows <- take_rows(own_rows(fit), judged_rows(fit))
  own <- posterior_of(fit, rows, thread_option())[, seq_len(fit$k), drop = FALSE]
  shared <- colMeans(own * (rowSums(own) - own))[uneven]
  if (sum(shared) > most_shared) {
    caution(
      c(
        lines_that(fit, uneven[shared > max(shared) / 2], "runs", "run"),
        "into another with a bend or uneven noise"
      ),
      "Such a shape can take in the other's points, so the labels there are less sure than their ",
      "probabilities say. Look at plot(), and see which hold in stability()."
    )
  }
}
