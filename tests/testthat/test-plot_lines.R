# The corners of the paths that some code adds to a plot of the unit square, in its units.
corners_added <- function(code) {
  page <- page_drawn({
    plot.new()
    origin <- c(grconvertX(0, to = "device"), grconvertY(0, to = "device"))
    side <- c(grconvertX(1, to = "device"), grconvertY(1, to = "device")) - origin
    code
  })
  corners <- utils::read.table(text = grep("^[0-9. ]+ [ml]$", page, value = TRUE, useBytes = TRUE))
  data.frame(x = (corners[[1]] - origin[1]) / side[1], y = (corners[[2]] - origin[2]) / side[2])
}

test_that("lines() draws a line or a curve over the range of its points", {
  set.seed(1)
  d <- data.frame(x = runif(100, 0.2, 0.8))
  d$y <- d$x^2 + rnorm(100, 0, 0.02)
  for (formula in c(y ~ x, y ~ poly(x, 2))) {
    drawn <- corners_added(lines(regress(formula, d, k = 1, outliers = FALSE), lend = 2))
    expect_near(range(drawn$x), range(d$x), 0.001)
    expect_near(drawn$y, predict(lm(formula, d), drawn), 0.001)
  }
})

test_that("lines() takes two of more columns, and refuses what has no line to draw", {
  set.seed(1)
  fit <- lineclust(along_segment(60, c(0, 5, 1), c(1, 7, 0), 0.001), k = 1)
  drawn <- corners_added(lines(fit, columns = c(1, 3)))
  expect_near(drawn$y, 1 - drawn$x, 0.005)
  expect_refusal(lines(fit), "Give `columns`")
  expect_refusal(lines(regress(Volume ~ Girth + Height, trees, k = 1)), "several variables")
  expect_refusal(page_drawn(lines(fit, columns = 1:2)), "is a plot open")
})
