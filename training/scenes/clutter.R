# Scenes of clutter, and of the lines that look most like it.

# Clean lines that cross at random, each with at least so many points.
thin_lines <- function(least) {
  until_clear(function() several_lines(function(n) strand(n + least, FALSE), "random"), 0.05, 4)
}

# Unrelated columns. If they are skewed the points crowd along the axes, but form no line.
noise_case <- function(n, p, law) {
  values <- switch(law,
    even = runif(n * p), bell = rnorm(n * p), skewed = bounded_noise(n * p, sides = 1),
    steep = rgamma(n * p, between(0.8, 2)), tails = rt(n * p, between(1, 8)),
    ends = rbeta(n * p, 0.6, runif(1, 0.4, 1)), rounded = round(10 * runif(n * p))
  )
  list(x = matrix(values, n), z = integer(n))
}

no_line_scene <- function() {
  n <- round(between(20, if (chance(0.15)) 12000 else 3000))
  p <- if (chance(0.8)) 2 else sample(3:min(12, n / 5), 1)
  law <- one_of(even = 3, bell = 2, skewed = 3, steep = 2.5, tails = 1.5, rounded = 1, ends = 0.7)
  noise_case(n, p, law)
}

# So few points that chance leaves gaps and streaks among them.
sparse_noise_scene <- function() {
  noise_case(round(between(20, 200)), 2, one_of(even = 4, bell = 1, steep = 2))
}

faint_line_scene <- function() {
  clutter <- round(between(300, 12000))
  sigma <- between(0.0005, 0.01)
  n <- round(between(1.1, 3) * (20 + 6 * sqrt(clutter * sigma * 2)))
  case <- case_of(list(placed(strand(n, FALSE, "even"), 0, runif(1, 0, pi), 0.55, sigma, FALSE)))
  x <- rbind(case$x, matrix(runif(2 * clutter, -1, 1), clutter))
  list(x = x, z = c(case$z, integer(clutter)))
}

# Thin lines in a cloud that is somewhat long, and is no thick line.
cloud_scene <- function() {
  case <- if (chance(0.6)) {
    own <- strand(round(between(40, 400)), FALSE)
    case_of(list(placed(own, 0, runif(1, 0.2, 1.4), 1, between(0.002, 0.03), FALSE)))
  } else {
    thin_lines(least = 20)
  }
  n <- round(between(0.7, 5) * length(case$z))
  slope <- runif(1, -0.6, 0.6)
  shape <- rbind(c(1, slope), c(0, 1)) %*% diag(runif(2, 0.7, 1.7))
  cloud <- matrix(rnorm(2 * n), n) %*% shape + rep(rnorm(2, 0, 0.2), each = n)
  list(x = rbind(scale(case$x), cloud), z = c(case$z, integer(n)))
}

# A plot that is turned into more columns, in which it is thin.
turned <- function(case) {
  p <- sample(3:6, 1)
  noise <- rnorm(nrow(case$x) * (p - 2), 0, between(0.005, 0.05))
  x <- cbind(scale(case$x), matrix(noise, ncol = p - 2))
  turn <- qr.Q(qr(matrix(rnorm(p^2), p)))
  # A column may then be mostly noise.
  if (chance(0.3)) turn[1:2, p] <- turn[1:2, p] / 30
  list(x = x %*% turn, z = case$z)
}

turned_scene <- function() {
  turned(several_lines_scene(FALSE, layout = one_of(random = 3, bands = 1, fan = 1, cross = 1)))
}

# Its clutter is then a sheet.
sheet_scene <- function() turned(with_clutter(thin_lines(least = 20), between(0.2, 1.5)))

# Thin lines in several columns, one or two of which are mostly noise. Once the columns are scaled
# each line is a sheet, and yet no clutter.
noisy_column_scene <- function() {
  case <- thin_lines(least = 50)
  sigma <- between(0.005, 0.04)
  weak <- matrix(rnorm(2 * sample(2, 1, prob = c(3, 1)), 0, sigma * between(0.3, 3)), 2)
  x <- scale(case$x) %*% cbind(diag(2), matrix(rnorm(2 * sample(0:3, 1)), 2), weak)
  list(x = x + rnorm(x, 0, sigma), z = case$z)
}

# Once the columns are scaled it is round, and only its even spread shows that it is a line.
level_line_scene <- function() {
  n <- round(between(120, if (chance(0.5)) 600 else 5000))
  dim <- 1 + chance(0.2)
  along <- matrix(runif(n * dim) + rnorm(n * dim, 0, 0.01), n)
  case <- list(x = cbind(along, rnorm(n)), z = rep(1L, n), level = TRUE)
  case$arguments <- list(dim = dim)
  if (dim == 1 && chance(0.5)) {
    # A small line crosses it, or runs beside it.
    at <- runif(max(round(n * between(0.015, 0.1)), 20), -1, 1)
    y <- between(8, 100) * (at + 2 * chance(0.4)) + rnorm(at)
    case$x <- rbind(case$x, cbind(0.5 + at * runif(1, 0.1, 0.5), y))
    case$z <- c(case$z, rep(2L, length(at)))
  }
  case
}
