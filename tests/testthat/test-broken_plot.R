set.seed(1)

test_that("the picture has one connected line, its band, and the breaks with their intervals", {
  d <- cbind(hockey_stick(), w = rnorm(100))
  d$y <- d$y + 5 * d$w
  fit <- along_x(d, formula = y ~ x + w, k = 2)
  options <- list(max_points = Inf, certainty = 0.9, band = "confidence", level = 0.8)
  picture <- broken_picture(fit, "points", options)
  expected <- predict(fit, data.frame(x = picture$lines$x, w = mean(d$w)), "mean")
  expect_equal(picture$lines$y, expected)
  expect_equal(picture$points$y, d$y - coef(fit)[1, "w"] * (d$w - mean(d$w)))
  expect_equal(unname(unlist(picture$breaks)), c(breaks_of(fit), confint(fit, "breaks", 0.8)))
  ends <- line_segments(fit)
  expect_equal(c(ends$to_x[1], ends$to_y[1]), c(ends$from_x[2], ends$from_y[2]))
  pages <- list(
    page_drawn(plot(fit)), page_drawn(plot(fit, band = "none")), page_drawn(plot(fit, level = 0.5)),
    page_drawn(plot(fit, "residuals")), page_drawn(plot(fit, "criterion"))
  )
  expect_identical(anyDuplicated(pages), 0L)
  expect_refusal(plot(fit, "similarity"), "`which`")
  expect_refusal(plot(fit, columns = 1:2), "`columns`")
})

test_that("geom_lineclust() and autoplot() draw the fit and its breaks", {
  skip_if_not_installed("ggplot2")
  withr::local_pdf(NULL)
  d <- hockey_stick()
  fit <- along_x(d, k = 2)
  base <- ggplot2::ggplot(d, ggplot2::aes(x, y))
  layer <- base + geom_lineclust(along = ~x, k = 2)
  rows <- ggplot2::layer_data(layer)
  line <- rows[rows$part == "line", ]
  expect_equal(line$y, predict(fit, line["x"], "mean"))
  marks <- unlist(rows[rows$part == "break", c("x", "xmin", "xmax")], use.names = FALSE)
  expect_equal(marks, c(breaks_of(fit), confint(fit, "breaks")))
  expect_silent(print(layer))
  levels <- geom_lineclust(formula = y ~ 1, along = ~x, se = FALSE, points = TRUE)
  expect_silent(print(base + levels))
  expect_equal(ggplot2::layer_data(ggplot2::autoplot(fit), 2)$xintercept, breaks_of(fit))
  expect_refusal(geom_lineclust(along = ~year), "`~ x`")
})
