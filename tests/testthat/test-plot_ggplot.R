skip_if_not_installed("ggplot2")

test_that("autoplot draws every point, on an axis of dates", {
  set.seed(1)
  d <- transform(known_cross(), x = as.Date("2020-01-01") + 730 * x)
  plot <- ggplot2::autoplot(lineclust(d, k = 2))
  expect_setequal(ggplot2::layer_data(plot, 2)$y, d$y)
  expect_s3_class(ggplot2::layer_scales(plot)$x, "ScaleContinuousDate")
})

test_that("autoplot builds each picture without a warning", {
  set.seed(1)
  fit <- lineclust(known_cross(), k = 2)
  for (which in single_pictures) {
    expect_silent(text_drawn(print(ggplot2::autoplot(fit, which, max_points = 50))))
  }
  expect_true("outlier" %in% text_drawn(print(ggplot2::autoplot(update(fit, k = 0)))))
  expect_refusal(ggplot2::autoplot(fit, main = "a"), "Unknown argument `main`")
})

test_that("labs() gives the key a title", {
  plot <- ggplot2::autoplot(lineclust(exact_corner(), k = 2))
  expect_false("cluster" %in% text_drawn(print(plot)))
  expect_true("Wall" %in% text_drawn(print(plot + ggplot2::labs(colour = "Wall"))))
})

test_that("one colour scale sets the points, the lines and the bands", {
  set.seed(1)
  plot <- ggplot2::autoplot(lineclust(known_cross(), k = 2, outliers = FALSE))
  plot <- suppressMessages(plot + ggplot2::scale_colour_manual(values = c("red", "green")))
  layers <- ggplot2::ggplot_build(plot)$data
  for (colours in list(layers[[1]]$fill, layers[[2]]$colour, layers[[3]]$colour)) {
    expect_setequal(colours, c("red", "green"))
  }
})
