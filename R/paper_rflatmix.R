#' Draw points on any segments, planes or higher flats
#'
#' Each flat is bounded, and given by its corners: a segment by its two ends, a parallelogram by one
#' corner and then the two next to it, and so on in any dimension. Flats of different dimensions may
#' be mixed.
#'
#' A point is the centre of its flat, plus V times half of each edge, plus Gaussian noise. Each
#' edge has its own independent V, from the same law as in [rlinemix()]. By default the points are
#' uniform on the flat.
#'
#' @inheritParams rlinemix
#' @param n Whole numbers, one for all flats or one each: how many points lie on the flat.
#' @param flats A list of numeric matrices, or one matrix. A flat of dimension d in p columns is a
#'   (d + 1) x p matrix with one corner per row, where d is from 1 to p - 1.
#' @param sigma Numbers, at least 0, one for all flats or one each: the standard deviation of the
#'   noise in each coordinate.
#' @param outliers One whole number: how many further points to draw uniformly from `box`.
#' @param box Numeric matrix, 2 x p: the least and the greatest value of each coordinate of an
#'   outlier. `NULL` takes the smallest box around the flats.
#' @return A data frame with p coordinates and the integer column `line`: the flat's position in
#'   `flats`, or 0 for an outlier. The rows are in the order of `flats`, with the outliers last.
#'   The coordinates are named as the first flat's columns, or else `x`, `y`, `z` for up to three
#'   and `x1`, `x2`, ... for more.
#' @examples
#' set.seed(1)
#' segments <- list(rbind(c(0, 0), c(4, 1)), rbind(c(1, -1), c(2, 2)))
#' d <- rflatmix(c(150, 50), segments, sigma = c(0.05, 0.01), outliers = 20)
#' plot(y ~ x, d, col = palette.colors()[line + 1], asp = 1)
#'
#' # A floor, a wall and a cable
#' room <- list(
#'   rbind(c(0, 0, 0), c(4, 0, 0), c(0, 3, 0)),
#'   rbind(c(0, 0, 0), c(4, 0, 0), c(0, 0, 2)),
#'   rbind(c(0, 3, 2), c(4, 0, 2))
#' )
#' rflatmix(2, room, sigma = 0.01)
#' @export
rflatmix <- function(n, flats, sigma, rho = 1, ..., along = NULL,
                     noise = c("isotropic", "vertical"), outliers = 0, box = NULL) {
  check_dots_empty(...)
  flats <- check_corners(flats)
  n <- one_or_each(check_each_count(n, "n", lower = 0), "n", length(flats), "flat")
  pieces <- with_noise(lapply(flats, piece_from_corners), sigma, noise)
  law <- check_law(rho, along)
  outliers <- check_count(outliers, "outliers", lower = 0)
  p <- ncol(flats[[1]])
  box <- if (is.null(check_present(box, "box"))) box_around(pieces) else check_box(box, p)
  colnames(box) <- scene_names(colnames(flats[[1]]), p)
  check_scene_fits(sum(as.double(n), outliers), p)
  draw_scene(pieces, rep(c(seq_along(flats), 0L), c(n, outliers)), law, box)
}

box_around <- function(pieces) {
  extreme <- function(side, pick) {
    Reduce(pick, lapply(pieces, function(piece) {
      piece$centre + side * rowSums(abs(piece$half_edges))
    }))
  }
  rbind(extreme(-1, pmin), extreme(1, pmax))
}

check_box <- function(box, p) {
  box <- as_points(box, "box")
  if (nrow(box) != 2 || ncol(box) != p || any(box[1, ] > box[2, ])) {
    abort("`box` must be a 2 x ", p, " matrix: the least coordinates, then the greatest.")
  }
  box
}

scene_names <- function(given, p) {
  if (is.null(given)) {
    return(if (p <= 3) c("x", "y", "z")[seq_len(p)] else paste0("x", seq_len(p)))
  }
  if (anyDuplicated(c(given, "line", "", NA))) {
    abort("The columns of `flats[[1]]` need different names, none empty or \"line\". Rename them.")
  }
  given
}
