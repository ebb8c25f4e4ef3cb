#' How lineclust() searches, and chooses k
#'
#' [lineclust()] proposes many mixtures of lines, and one score picks among them.
#'
#' **Candidates** come from rough partitions, from splitting, merging and dropping lines, and from
#' the paper's hypergraph: two points that are nearly collinear with far more others than chance
#' allows lie on a line. EM refines each, and changes are kept while the score improves. A line that
#' looks like layers or steps is stretched until it is round, and searched again there.
#'
#' **The score** is the log likelihood less a penalty for each line, each pair of neighbouring lines
#' and the outliers. The penalties depend on shape, such as a line's thickness or how two lines
#' overlap, and were fitted to labelled plots. Unlike BIC's they grow in proportion to the points,
#' so more data from one imperfect line seldom make it two. The best candidate that `k` allows is
#' refitted to all the rows, and the runners-up give `fit$criterion$probability`.
#'
#' **Likelihoods** of two fits can therefore be in the wrong order: the score may pass over a
#' likelier mixture, and a line takes a shape only if that pays its penalty. Where `k` is not the
#' natural number, the search seeks a fit that is no worse than one with fewer lines; and for
#' regressions and hyperplanes, than one with parallel lines.
#'
#' **Up to 12,000 rows**, the fit depends on neither the seed nor their order. Of more, the search
#' draws 12,000, or up to 200,000 if lines are small or outliers many. That follows [set.seed()],
#' and may miss a very small line. In the search a repeated or weighted row counts at most five
#' times the median row. The final estimates use the full weights, but for a pile: a row that is
#' over ten times as common as nine rows in ten counts at most as a twentieth of the rest.
#'
#' **Repeated measurements.** If most rows come in tight clumps of three or more, far apart for
#' their size, the search takes each clump as one point. The estimates use all the rows, and their
#' intervals take them as independent, so average the repeats if you need those.
#'
#' **Gross errors** are outliers even if their line has heavy tails: a row that is over about eight
#' noise levels from its line is labelled 0, unless `outliers = FALSE`, or `group` or `labels` ties
#' it to the line.
#'
#' @examples
#' lineclust(CL ~ RW, data = MASS::crabs)$criterion
#' @name lineclust-search
NULL
