skip_if_not_installed("ggplot2")

test_that("a confidence band has the limits of predict(), about lines and about curves", {
  set.seed(1)
  d <- known_cross(0.1)
  for (formula in c(y ~ x, y ~ poly(x, 2))) {
    fit <- regress(formula, d, k = 2)
    band <- ggplot2::layer_data(ggplot2::autoplot(fit, band = "confidence", level = 0.8), 1)
    band <- band[band$group == 1, ]
    limits <- predict(fit, band["x"], interval = "confidence", level = 0.8)
    limits <- limits[limits$line == 1, ]
    upper <- seq_len(nrow(band)) <= nrow(band) / 2
    expect_equal(band$y, ifelse(upper, limits$upr, limits$lwr))
  }
})

test_that("no band is drawn on request, and a confidence band only where there is one", {
  set.seed(1)
  fit <- lineclust(known_cross(), k = 2)
  shaded <- function(...) {
    any(vapply(ggplot2::autoplot(...)$layers, function(l) inherits(l$geom, "GeomPolygon"), NA))
  }
  expect_true(shaded(fit))
  expect_false(shaded(fit, band = "none"))
  expect_lt(length(page_drawn(plot(fit, band = "none"))), length(page_drawn(plot(fit))))
  planes <- lineclust(known_planes(), k = 2, dim = 2)
  expect_true(shaded(planes, band = "none"))
  expect_refusal(plot(planes, band = "confidence"), "two columns")
  expect_refusal(plot(fit, band = "wide"), "`band` must be one of")
})
