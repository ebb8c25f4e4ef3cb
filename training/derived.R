# More cases, made from the real ones.

rows_of <- function(case, rows) {
  case$x <- case$x[rows, , drop = FALSE]
  case$z <- match(case$z[rows], sort(unique(setdiff(case$z[rows], 0))), 0L)
  case
}

# Some of its rows, and of a case with three lines or more perhaps not all the lines.
resampled <- function(case) {
  n <- length(case$z)
  k <- max(case$z)
  kept <- if (k > 2 && chance(0.3)) which(case$z != sample(k, 1)) else seq_len(n)
  least <- min(max(20, 9 * n / min(tabulate(case$z)), n / 8), 0.9 * length(kept))
  rows_of(case, sample(kept, round(between(least, length(kept)))))
}

is_planar <- function(case) ncol(case$x) == 2 && is.null(case$arguments)

# The same plot as regressions, if no line is steep.
as_regression <- function(case) {
  x <- scale(case$x)[, sample(2)]
  slopes <- vapply(split(as.data.frame(x), case$z), function(d) sd(d[[2]]) / sd(d[[1]]), 1)
  if (isTRUE(all(slopes < 1.5))) {
    utils::modifyList(case, list(x = x, arguments = list(noise = "response")))
  }
}

# The principal axes of each line, in the scaled columns.
axes_of <- function(case) {
  lapply(split(as.data.frame(scale(case$x)), case$z)[as.character(seq_len(max(case$z)))], prcomp)
}

# The same plot with a constraint that nearly holds: parallel lines, or a point where they meet.
constrained <- function(case) {
  own <- axes_of(case)
  normals <- t(vapply(own, function(axes) axes$rotation[, 2], double(2)))
  offsets <- vapply(own, function(axes) sum(axes$rotation[, 2] * axes$center), 1)
  aspects <- vapply(own, function(axes) axes$sdev[2] / axes$sdev[1], 1)
  sines <- abs(normals %*% own[[1]]$rotation[, 1])
  arguments <- if (all(sines < 0.5 * aspects) && chance(0.6)) {
    list(parallel = TRUE)
  } else if (length(own) == 1) {
    list(through = unname(own[[1]]$center + runif(1, -8, 8) * own[[1]]$rotation[, 1]))
  } else if (length(own) == 2 && sines[2] > 0.01) {
    list(through = unname(solve(normals, offsets)))
  }
  if (!is.null(arguments)) {
    utils::modifyList(case, list(x = scale(case$x), arguments = arguments))
  }
}

# Each long line of a plot, as positions along it and residuals.
strands_of <- function(case) {
  own <- axes_of(case)
  long <- Filter(function(axes) axes$sdev[2] > 1e-6 && axes$sdev[2] < 0.4 * axes$sdev[1], own)
  lapply(long, function(axes) scale(axes$x))
}

# Real lines from different plots, laid over each other.
overlaid <- function(strands) {
  sizes <- vapply(strands, nrow, 1L)
  until_clear(function() {
    several_lines(function(n) {
      own <- strands[[sample(length(sizes), 1, prob = pmin(sizes / n, 1)^3)]]
      own[sample(nrow(own), min(n, nrow(own))), ] * sample(c(-1, 1), 1)
    })
  })
}

# One or two more columns, each a mixture of the others with noise like that of the lines.
widened <- function(case) {
  x <- scale(case$x)
  noise <- mean(vapply(split(as.data.frame(x), case$z), function(d) min(prcomp(d)$sdev), 1))
  added <- replicate(sample(2, 1), {
    mixed <- standardised(drop(x %*% rnorm(ncol(x))))
    mixed + between(0.5, 2) * noise * (rt(nrow(x), 5) + rnorm(max(case$z) + 1)[case$z + 1])
  })
  utils::modifyList(case, list(x = cbind(x, added)))
}

# One line of a plot by itself, if it is long enough to be seen as one.
lone_line <- function(case) {
  own <- rows_of(case, which(case$z == sample(max(case$z), 1)))
  if (nrow(own$x) < 20 || any(apply(own$x, 2, sd) == 0)) {
    return(NULL)
  }
  sizes <- prcomp(own$x, scale. = TRUE)$sdev
  if (sizes[2] < 0.4 * sizes[1]) own
}

# One line whose rows are dealt into two classes, which are moved apart but still overlap. They
# teach only what to do when k is given.
doubled <- function(case) {
  if (length(case$z) < 50) {
    return(NULL)
  }
  axes <- prcomp(case$x, scale. = TRUE)
  at <- scale(axes$x)
  z <- 1L + (runif(case$z) < runif(1, 0.3, 0.7))
  widening <- 1 + chance(0.4) * runif(1, -0.4, 0.4) * pmin(pmax(at[, 1], -2), 2)
  across <- 1 + sample(ncol(at) - 1, 1)
  at[, across] <- at[, across] + runif(1, 2.3, 4) * widening * (z - 1)
  at[, 1] <- at[, 1] + rnorm(1, 0, 0.9) * (z - 1)
  x <- at %*% (axes$sdev * t(axes$rotation))
  if (axes$sdev[across] > 1e-3) utils::modifyList(case, list(x = x, z = z, k_given = TRUE))
}

#' For each derived set, a function that draws a case or NULL.
#' @param real A list of cases.
derived_makers <- function(real) {
  real <- Filter(function(case) is.null(case$k_given), real)
  planar <- Filter(is_planar, real)
  small <- Filter(function(case) max(case$z) <= 4 && nrow(case$x) <= 1000, real)
  strands <- do.call(c, lapply(planar, strands_of))
  # Plots of several lines are the rarer, and teach more.
  from <- function(cases, change, several = 4, single = 1) {
    odds <- ifelse(vapply(cases, function(case) max(case$z) > 1, NA), several, single)
    function() change(replace(cases[[sample(length(cases), 1, prob = odds)]], "fold", 0))
  }
  list(
    `as regressions` = from(planar, as_regression, 1), overlaid = function() overlaid(strands),
    widened = from(small, widened), `lone lines` = from(small, lone_line, single = 0),
    constrained = from(planar, constrained), doubled = from(small, doubled, 0)
  )
}
