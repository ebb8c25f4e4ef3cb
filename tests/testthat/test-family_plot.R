set.seed(1)

family_picture_of <- function(fit, band = "noise") {
  fit <- check_fit(fit)
  options <- plot_options(fit, "points", NULL, 0.9, 5000, NULL, NULL, TRUE)
  scatter_picture(fit, "response", c(options, band = band, level = 0.95))
}

test_that("counts with an exposure are drawn as rates, under the curves of their means", {
  d <- two_classes(100)
  fit <- count_lines(events ~ x + offset(log(years)), d, k = 2)
  picture <- family_picture_of(fit)
  expect_identical(picture$labels, c("x", "events / years"))
  expect_equal(picture$points$y, d$events / d$years)
  curves <- picture$lines
  own <- cbind(seq_along(curves$x), curves$cluster)
  expect_equal(curves$y, exp(predictors_on_x(fit, curves))[own])
  first <- curves[curves$cluster == 1, ]
  expect_equal(picture$bands$y[seq_along(first$y)], first$y + 2 * sqrt(first$y / median(d$years)))
  expect_equal(
    family_picture_of(fit, "confidence")$bands$y[seq_along(first$y)],
    subset(predict(fit, cbind(first, years = 1), interval = "confidence"), line == 1)$upr
  )
})

test_that("several variables are drawn against the fitted mean, and shares stay within 0 and 1", {
  d <- two_classes(100)
  fit <- lineclust(cbind(hits, n - hits) ~ x + w, d, k = 2, family = binomial)
  picture <- family_picture_of(fit)
  expect_equal(picture$points[c("x", "y")], data.frame(x = fitted(fit), y = d$hits / d$n))
  expect_equal(picture$lines$x, picture$lines$y)
  expect_true(all(picture$bands$y >= 0 & picture$bands$y <= 1))
})

test_that("the pictures of a family are drawn, and others refused", {
  withr::local_pdf(NULL)
  fit <- count_lines(y ~ x + factor(w > 0), two_classes(100), k = 1:2)
  for (which in c("criterion", "residuals", "points")) expect_identical(plot(fit, which), fit)
  expect_identical(lines(fit), fit)
  expect_refusal(plot(fit, "similarity"), "With `family`")
  expect_refusal(plot(fit, columns = 1:2), "`columns`")
  expect_refusal(line_segments(fit), "curves")
})

test_that("the geom draws a family's means and their intervals", {
  skip_if_not_installed("ggplot2", "3.4.0")
  layer <- geom_lineclust(k = 1, family = poisson)
  drawn <- ggplot2::layer_data(ggplot2::ggplot(cars, ggplot2::aes(speed, dist)) + layer)
  known <- predict(glm(dist ~ speed, poisson, cars), list(speed = drawn$x), se.fit = TRUE)
  expect_equal(drawn$y, unname(exp(known$fit)), tolerance = 1e-6)
  expect_equal(drawn$ymin, unname(exp(known$fit - qnorm(0.975) * known$se.fit)), tolerance = 1e-5)
})
