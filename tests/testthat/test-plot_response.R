picture_of <- function(fit) {
  skip_if_not_installed("ggplot2")
  layers <- ggplot2::ggplot_build(ggplot2::autoplot(fit))
  geoms <- vapply(layers$plot$layers, function(layer) class(layer$geom)[1], "")
  wanted <- c(points = "GeomPoint", lines = "GeomPath", bands = "GeomPolygon")
  setNames(layers$data[match(wanted, geoms)], names(wanted))
}

test_that("a curve is drawn as a curve in its variable", {
  set.seed(1)
  d <- data.frame(x = runif(100, -1, 1))
  d$y <- d$x^2 + rnorm(100, 0, 0.05)
  picture <- picture_of(lineclust(y ~ poly(x, 2), d))
  expect_setequal(picture$points$x, d$x)
  expect_gt(nrow(picture$lines), 50)
  expect_equal(range(picture$lines$x), range(d$x))
  known <- unname(predict(lm(y ~ poly(x, 2), d), picture$lines))
  expect_equal(picture$lines$y, known, tolerance = 1e-4)
})

test_that("each level of a factor gets its own curve", {
  fit <- lineclust(len ~ log(dose) + supp, ToothGrowth, k = 1, outliers = FALSE)
  lines <- picture_of(fit)$lines
  known <- predict(lm(formula(fit), ToothGrowth), data.frame(dose = 2, supp = c("OJ", "VC")))
  expect_length(unique(lines$group), 2)
  expect_equal(sort(lines$y[lines$x == 2]), sort(unname(known)))
})

test_that("a term that depends on all the rows is drawn through the fitted values", {
  formula <- dist ~ speed + I((speed - mean(speed))^2)
  lines <- picture_of(lineclust(formula, cars, k = 1, outliers = FALSE))$lines
  expect_equal(lines$y, unname(fitted(lm(formula, cars))))
})

test_that("with several numeric predictors the response is drawn against the fitted value", {
  fit <- regress(Volume ~ Girth + Height, trees, k = 1, outliers = FALSE)
  expect_equal(sort(picture_of(fit)$points$x), sort(unname(fitted(lm(Volume ~ ., trees)))))
  expect_true(all(c("Fitted value", "Volume") %in% text_drawn(plot(fit))))
})

test_that("a band reaches two standard deviations, and widens where the noise grows", {
  half_widths <- function(fit) {
    band <- subset(picture_of(fit)$bands, group == 1)
    vapply(range(band$x), function(end) diff(range(band$y[band$x == end])) / 2, 1)
  }
  for (formula in c(Volume ~ poly(Girth, 2), Volume ~ Girth + Height)) {
    fit <- regress(formula, trees, k = 1, outliers = FALSE)
    expect_equal(half_widths(fit), rep(2 * sigma(lm(formula, trees)), 2))
  }
  set.seed(1)
  d <- data.frame(x = runif(600, 1, 4))
  d$y <- 3 * d$x + d$x^2 + rnorm(600, 0, d$x^1.5 / 10)
  widths <- half_widths(lineclust(y ~ poly(x, 2), d, k = 1, outliers = TRUE))
  expect_gt(widths[2] / widths[1], 3)
})

test_that("the levels of an interaction get their own slopes, dashes and names", {
  d <- transform(MASS::whiteside, after = as.double(Insul == "After"))
  for (formula in c(Gas ~ Temp * after, Gas ~ Temp * Insul)) {
    fit <- lineclust(formula, d, k = 1, outliers = FALSE)
    lines <- picture_of(fit)$lines
    slopes <- vapply(split(lines, lines$linetype), function(own) coef(lm(y ~ x, own))[[2]], 1)
    expect_near(sort(slopes), cumsum(coef(lm(formula, d))[c(2, 4)]), 1e-6)
  }
  expect_true(all(c("Before", "After") %in% text_drawn(plot(fit))))
})
