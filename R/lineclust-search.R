#' How lineclust() searches, and chooses k
#'
#' [lineclust()] answers two questions in turn. First it describes the density of the points by a
#' mixture of simple *pieces*, as many as that takes. Then it groups the pieces into *lines*, which
#' are what `k` counts. So a bend, skewed noise or a heap of equal values can cost more pieces
#' without costing more lines. The probabilities and the likelihood are those of the pieces. A
#' line's equation is one fit to the points of all its pieces, in which strays count for less.
#'
#' @section Pieces:
#' A piece is a flat or a regression with a share of the points.
#'
#' * Its noise is normal, perhaps with a wider normal for a few strays. Along a line the noise may
#'   grow linearly from one end, or in a regression with the fitted value. It is never finer than
#'   the rounding of the data can resolve.
#' * Along each axis of a flat the points are normal, even, long-tailed on one side, stepped (as for
#'   a gap), or piled up at one place by the paper's power law.
#' * How the noise divides between the columns is the same for all pieces. It starts in proportion
#'   to their spreads, and is changed if that is clearly better.
#'
#' The outliers are even over the box around the data. A broad normal cloud may join them.
#'
#' @section The search:
#' 1. The columns are centred and scaled. Left out are those that are constant or a linear function
#'    of earlier ones, and rows with a stray wild value or a far-off code such as 9999.
#' 2. New pieces are proposed among the points that are not yet well explained. The proposals come
#'    from the paper's hypergraph: a pair of points that is nearly collinear with far more others
#'    than chance allows lies on a line. For flats, sets of `dim + 1` points play that part.
#' 3. EM refines the mixture. Pieces are added, split, merged and dropped while the criterion
#'    improves, from more than one start. Up to 200 rows, the starts include two to five lines at
#'    once, by least squares.
#' 4. That is done on about 800 rows, and then on up to 12,000. It goes on to as many as 200,000 if
#'    the pieces are small or the outliers many.
#' 5. The pieces are grouped. A few passes over all the rows polish the fit, and one labels them.
#'
#' Up to 12,000 rows, the fit depends on neither the seed nor the order of the rows. Beyond that the
#' rows for the search are drawn at random, following [set.seed()], and a very small line may be
#' absent from them.
#'
#' In the search a repeated or weighted row counts for its share, up to five times that of the
#' median row, but not as new evidence of a line. Where a column has heaps, as on round numbers, the
#' rows in them count for less, unless most of the lines run along the axes. The final estimates use
#' the full weights.
#'
#' Columns that are unrelated to every other are set aside as noise, if the criterion is better for
#' it, and `print()` names them. They play no part in the labels, except that a point ten standard
#' deviations out in one is an outlier.
#'
#' @section From pieces to lines:
#' Pieces are joined, the closest first, for as long as two groups of them are one line. That is so
#' if
#'
#' * one is small, and outnumbered by the other's points all around it;
#' * they lie side by side with no valley in the density between them, or one line with skewed or
#'   even noise explains both;
#' * one runs on into the other, straight or with a slight bend; or
#' * a gap parts them, but they are better aligned than chance would make any two of so many.
#'
#' Among many straight, separate lines a bend is more likely a chance meeting, and less is allowed.
#' Among over 30 short ones, as in a scan, a line also ends at a gap of a fifth of its length, and
#' one with four times the usual noise is clutter if it is blunt or sparse.
#'
#' A thick piece where several lines end is shared among those lines. A round group beside far
#' thinner lines is clutter, and its points are outliers. So is a blunt one with under 0.5% of the
#' points of the average line (2% if it is short), unless `max_sigma` or `max_gap` is given. The
#' number that remain is `fit$natural_k`. But if the columns look independent and the lines only
#' tile a shapeless cloud, that number is 0; `fit$structureless` says whether the fit has no line
#' for this reason.
#'
#' Among many columns whose noise is correlated, a distance in noise levels says little. There the
#' groups are those that make the points cheapest to describe, with one normal or Student's t
#' density for each. The paper's spectral clustering proposes some of them.
#'
#' If `k` allows that number it is the answer, and otherwise a neighbouring one that `k` does allow.
#' Fewer lines are reached by merging the closest or making outliers of the smallest. More are
#' reached one at a time, by the best split, new piece or fresh start.
#'
#' @section The criterion:
#' The criterion is -2 (log likelihood - penalty), and approximates -2 times the log of the marginal
#' likelihood. Lower is better, and a difference of 6 is a Bayes factor of about 20. The penalty is
#' like BIC's, but higher for a piece that is thin or short, because chance offers more of those.
#'
#' `fit$criterion` is a data frame with the columns `k`, `log_likelihood`, `penalty`, `criterion`
#' and `distinct`, computed on the `fit$searched` distinct rows of the search, with the search's
#' weights. With heaps, repeats or many rows it therefore differs from `logLik()`. It has a row for
#' the fit's k and for the number that the data show. Where k was chosen it also has rows for 0, a
#' few fewer and one more. Those are fitted roughly, so a fit with that `k` may score better.
#'
#' The criterion chooses the pieces, and the grouping chooses k. So a row can have the least
#' criterion and be passed over: `distinct` is `FALSE` where it only cuts a line into parts.
#'
#' @examples
#' fit <- lineclust(CW ~ FL, data = MASS::crabs)
#' fit$criterion
#' plot(fit, "criterion")
#' @name lineclust-search
NULL
