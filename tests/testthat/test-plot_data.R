skip_if_not_installed("ggplot2")

faceted <- function(fit, data, facets, layer) {
  ggplot2::layer_data(ggplot2::autoplot(fit, data = data) + ggplot2::facet_wrap(facets), layer)
}

test_that("each point goes to the facet of its own row, also after a subset", {
  set.seed(1)
  d <- transform(known_cross(), half = rep(1:2, 100))
  fit <- lineclust(y ~ x, d, k = 2, subset = 200:21)
  for (data in list(d, d[200:21, ])) {
    points <- faceted(fit, data, ~half, 2)
    expect_setequal(points$y[points$PANEL == 1], d$y[seq(21, 199, by = 2)])
  }
  expect_identical(nrow(unique(faceted(fit, d, ~half, 3)[c("PANEL", "group")])), 4L)
})

test_that("a level's curve shows in its own facet alone", {
  d <- MASS::whiteside
  fit <- lineclust(Gas ~ Temp * Insul, d, k = 1, outliers = FALSE)
  lines <- faceted(fit, d, ~Insul, 3)
  at <- data.frame(Temp = lines$x, Insul = levels(d$Insul)[lines$PANEL])
  expect_near(lines$y, predict(lm(Gas ~ Temp * Insul, d), at), 1e-6)
})

test_that("a column with one of the picture's names is kept apart, and wrong data are refused", {
  fit <- lineclust(exact_corner(), k = 2)
  plot <- ggplot2::autoplot(fit, data = data.frame(cluster = 51:100))
  expect_setequal(plot$data$cluster.1, 51:100)
  expect_refusal(ggplot2::autoplot(fit, data = trees), "31 rows, and the fit has 50")
  expect_refusal(ggplot2::autoplot(fit, "criterion", data = cars), "pictures of points")
})
