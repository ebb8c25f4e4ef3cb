#' Draw points from the paper's model
#'
#' Each point lies on one of two lines that cross at the origin, at a signed distance V from it,
#' plus Gaussian noise. Line 1 rises and line 2 falls, each at `angle / 2` to the x axis. V has the
#' density \eqn{(\rho/2) |v|^{\rho - 1}}{(rho / 2) |v|^(rho - 1)} on \eqn{[-1, 1]}: uniform for
#' `rho = 1`, and piled up at the crossing for smaller `rho`.
#'
#' For one seed, the labels, the positions and the standardised noise are the same at every
#' `sigma` and `angle`.
#'
#' @param n One whole number: how many points lie on the lines.
#' @param angle One number above 0 and below pi: the angle between the lines, in radians.
#' @param sigma One number, at least 0: the standard deviation of the noise in each coordinate.
#' @param rho One number above 0 and at most 1: the exponent of the power law.
#' @param ... Must be empty; the arguments after it must be named in full.
#' @param labels `"random"` to toss a fair coin for each point, `"balanced"` to put the first half
#'   of the points (rounded up) on line 1, or a vector of `n` ones and twos.
#' @param along `NULL` for the power law, or a function that takes a count and returns that many
#'   draws of V, such as `rnorm`.
#' @param noise One string: `"isotropic"`, or `"vertical"` to disturb only the last coordinate.
#' @param outliers One whole number: how many further points to draw uniformly from the square
#'   \eqn{[-1, 1]^2}. They come last.
#' @return A data frame with `n + outliers` rows and the columns `x`, `y` and `line`, an integer
#'   that is 1 or 2, or 0 for an outlier.
#' @seealso [rflatmix()] for any set of segments or planes; [dlinemix()] and [bayes_error()] for
#'   the model's density and limits.
#' @examples
#' set.seed(1)
#' d <- rlinemix(300, angle = pi / 3, sigma = 0.02, rho = 0.5, outliers = 20)
#' plot(y ~ x, d, col = palette.colors()[line + 1], asp = 1)
#'
#' rlinemix(4, angle = pi / 2, sigma = 0, labels = c(1, 1, 1, 2), along = rnorm)
#' @export
rlinemix <- function(n, angle, sigma, rho = 1, ..., labels = "random", along = NULL,
                     noise = c("isotropic", "vertical"), outliers = 0) {
  check_dots_empty(...)
  n <- check_count(n, "n", lower = 0)
  pieces <- with_noise(crossing_pieces(check_angle(angle)), check_number(sigma, "sigma"), noise)
  law <- check_law(rho, along)
  outliers <- check_count(outliers, "outliers", lower = 0)
  check_scene_fits(as.double(n) + outliers, 2)
  line <- c(two_line_labels(labels, n), integer(outliers))
  draw_scene(pieces, line, law, box = cbind(x = c(-1, 1), y = c(-1, 1)))
}

crossing_pieces <- function(angle) {
  lapply(c(1, -1), function(side) {
    list(centre = c(0, 0), half_edges = rbind(cos(angle / 2), side * sin(angle / 2)))
  })
}

two_line_labels <- function(labels, n) {
  if (is.character(check_present(labels, "labels"))) {
    return(switch(check_choice(labels, "labels", c("random", "balanced")),
      random = sample.int(2, n, replace = TRUE),
      balanced = rep(1:2, c(n - n %/% 2, n %/% 2))
    ))
  }
  if (!is.numeric(labels) || length(labels) != n || !all(labels %in% 1:2)) {
    abort(
      "`labels` must be \"random\", \"balanced\", or ", format_count(n), " numbers that are each ",
      "1 or 2; it is ", describe(labels), "."
    )
  }
  as.integer(labels)
}
