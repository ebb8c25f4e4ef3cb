# The cases of answers.R: varied fits, and the paper's steps. Each is a call on its data, `d`.

set.seed(1)

case <- function(data, call) list(data = data, call = substitute(call))

# k segments in the unit cube, and a share of clutter.
segments_in_cube <- function(k, n, sd, columns = 2, clutter = 0) {
  ends <- replicate(2, matrix(runif(k * columns), k), simplify = FALSE)
  line <- sample.int(k, n, replace = TRUE)
  along <- runif(n)
  x <- along * ends[[1]][line, , drop = FALSE] + (1 - along) * ends[[2]][line, , drop = FALSE]
  rbind(x + rnorm(n * columns, 0, sd), matrix(runif(round(clutter * n) * columns), ncol = columns))
}

# Rounded values, a lattice and lines without noise are where ties arise.
grid <- expand.grid(k = c(1, 2, 3, 6), n = c(80, 1000), clutter = c(0, 0.3))
drawn_fits <- c(Map(function(k, n, clutter) {
  case(segments_in_cube(k, n, 0.01, clutter = clutter), lineclust(d))
}, grid$k, grid$n, grid$clutter), list(
  case(segments_in_cube(4, 400, 0.02), lineclust(d, k = 4)),
  case(segments_in_cube(2, 400, 0.01), lineclust(d, k = 3, outliers = FALSE)),
  case(segments_in_cube(12, 1500, 0.002), lineclust(d)),
  case(segments_in_cube(22, 1800, 0.003), lineclust(d)),
  case(segments_in_cube(3, 50000, 0.01), lineclust(d)),
  case(segments_in_cube(3, 300, 0.01, columns = 3), lineclust(d)),
  case(segments_in_cube(3, 300, 0.01, columns = 12), lineclust(d)),
  case(segments_in_cube(3, 200, 0), lineclust(d)),
  case(round(40 * segments_in_cube(3, 600, 0.01)), lineclust(d)),
  case(1e9 + 1e4 * segments_in_cube(2, 200, 0.01), lineclust(d)),
  case(cbind(1:90, 1:90 * c(1, 2, -1)), lineclust(d))
))

# Two regressions on `x` and `z`, for 60 subjects with five rows each.
subjects <- function(between = 0) {
  d <- data.frame(id = rep(1:60, each = 5), x = runif(300, 0, 4), z = rnorm(300))
  d$w <- rnorm(60)[d$id]
  d$class <- 1 + (rlogis(60)[d$id] < d$w)
  d$error <- runif(300, 0.1, 0.4)
  d$y <- c(1, 2.5)[d$class] * d$x + d$z / 3 + between * rnorm(60)[d$id] + d$error * rnorm(300)
  d
}

known_fits <- list(
  case(subjects(), lineclust(y ~ x, d, noise = "response")),
  case(subjects(), lineclust(y ~ x + z, d)),
  case(subjects(), lineclust(y ~ poly(x, 2) + z, d)),
  case(subjects(), lineclust(y ~ x + z, d, parallel = ~z)),
  case(subjects(), lineclust(y ~ x - 1, d)),
  case(subjects(), lineclust(y ~ x, d, through = TRUE, k = 2)),
  case(subjects(), lineclust(y ~ x | id, d)),
  case(subjects(between = 1), lineclust(y ~ x | id, d, random = ~1)),
  case(subjects(), lineclust(y ~ x, d, membership = ~w, noise = "response")),
  case(subjects(), lineclust(y ~ x + z, d, se = error, noise = "response")),
  case(subjects(), lineclust(y ~ x, d, weights = id %% 3)),
  case(subjects(), lineclust(y ~ x, d, labels = replace(class, id > 8, NA)))
)

real_fits <- list(
  case(datasets::cars, lineclust(d)),
  case(datasets::faithful, lineclust(d)),
  case(datasets::iris[1:4], lineclust(d)),
  case(datasets::quakes[1:2], lineclust(d)),
  case(datasets::quakes[1:3], lineclust(d, dim = 2)),
  case(datasets::trees, lineclust(log(Volume) ~ log(Girth) + log(Height), d)),
  case(datasets::airquality, lineclust(Ozone ~ Temp, d, noise = "response")),
  case(datasets::ChickWeight, lineclust(weight ~ Time | Chick, d, k = 3, random = ~Time)),
  case(MASS::Animals, lineclust(log(brain) ~ log(body), d)),
  case(MASS::cats, lineclust(Hwt ~ Bwt, d)),
  case(MASS::crabs, lineclust(CW ~ FL, d)),
  case(MASS::crabs[4:8], lineclust(d, k = 4)),
  case(MASS::whiteside, lineclust(Gas ~ Temp, d, parallel = TRUE))
)

lattice <- matrix(sample(6, 120, replace = TRUE), 60) / 10
paper_steps <- list(
  case(segments_in_cube(2, 30, 0.01), tls_residual(d, t(utils::combn(30, 3)))),
  case(segments_in_cube(2, 30, 0.01, columns = 4), tls_residual(d, t(utils::combn(30, 3)))),
  case(lattice, tls_similarity(d, max(tls_residual(d, rbind(1:3, 4:6))))),
  case(lattice, tls_hypergraph(d, 0)),
  case(NULL, rlinemix(500, 1, 0.05, outliers = 20)$x)
)

c(drawn_fits, known_fits, real_fits, paper_steps)
