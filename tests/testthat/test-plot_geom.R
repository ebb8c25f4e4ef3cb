skip_if_not_installed("ggplot2", "3.4.0")

plot_of <- function(data, ...) ggplot2::ggplot(data, gg_columns(x = "x", y = "y")) + list(...)
layer_of <- function(...) ggplot2::layer_data(plot_of(...))
stopping <- stats::setNames(cars, c("x", "y"))

test_that("one line or curve has lm()'s values and bands, over the range of its points", {
  for (formula in c(y ~ x, y ~ poly(x, 2))) {
    for (interval in c("confidence", "prediction")) {
      drawn <- layer_of(stopping, geom_lineclust(
        formula = formula, k = 1, outliers = FALSE, interval = interval, level = 0.9
      ))
      known <- predict(lm(formula, stopping), drawn, interval = interval, level = 0.9)
      expect_near(as.matrix(drawn[c("y", "ymin", "ymax")]), known, 0.01)
      expect_equal(range(drawn$x), range(stopping$x))
    }
  }
})

test_that("each panel and each group is fitted apart, and each line has its own extent", {
  set.seed(1)
  d <- rbind(cbind(known_cross(), set = "a"), cbind(known_cross()[1:120, ], set = "b"))
  drawn <- layer_of(d, geom_lineclust(), ggplot2::facet_wrap(~set))
  extents <- lapply(split(drawn$x, paste(drawn$PANEL, drawn$group)), range)
  expect_near(unlist(extents), c(0, 2, -1, 3, 0, 2), 0.15)
  drawn <- layer_of(d, geom_lineclust(gg_columns(colour = "set"), se = FALSE))
  expect_identical(sort(as.vector(table(unique(drawn[c("colour", "group")])$colour))), 1:2)
  expect_true(all(is.na(drawn$ymin)))
})

test_that("points take the colour of their line, and outliers another", {
  set.seed(1)
  plot <- plot_of(rbind(known_cross(), c(2, 30)), geom_lineclust(k = 2, points = TRUE))
  drawn <- ggplot2::layer_data(plot)
  points <- drawn[drawn$part == "point", ]
  expect_lt(percent_wrong(as.integer(factor(points$colour[1:200])), rep(1:2, c(120, 80))), 5)
  expect_setequal(drawn$colour[drawn$part == "line"], points$colour[!is.na(points$line)])
  expect_false(points$colour[201] %in% drawn$colour[drawn$part == "line"])
  expect_silent(page_drawn(print(plot)))
})

test_that("a vertical line has its band on either side", {
  set.seed(1)
  d <- rbind(along_segment(200, c(0, 0), c(1, 0), 0.01), along_segment(100, 0:1, c(0, 2), 0.01))
  layer <- geom_lineclust(k = 2, noise = "all", interval = "prediction")
  upright <- subset(layer_of(data.frame(x = d[, 1], y = d[, 2]), layer), y > 0.5)
  expect_near(range(upright$xmax - upright$xmin), rep(2 * qnorm(0.975) * 0.01, 2), 0.01)
})

test_that("weights, groups and classes are mapped, and do not split a panel", {
  weighted <- transform(stopping, n = rep(1:5, 10))
  drawn <- layer_of(weighted, geom_lineclust(gg_columns(weight = "n"), k = 1, outliers = FALSE))
  expect_near(drawn$y, predict(lm(y ~ x, weighted, weights = n), drawn), 1e-4)
  set.seed(1)
  d <- transform(known_cross(), unit = gl(20, 10), class = rep(c("up", "down"), c(120, 80)))
  drawn <- layer_of(d, geom_lineclust(gg_columns(id = "unit", labels = "class"), k = 2))
  expect_length(unique(drawn$group), 2)
  expect_near(coef(lm(y ~ x, drawn, line == "down")), c(4, -1), 0.05)
})

test_that("a group that cannot be fitted is left out, and no line draws nothing", {
  d <- transform(stopping, set = rep(c("few", "many"), c(2, 48)))
  layer <- geom_lineclust(gg_columns(colour = "set"), k = 1)
  expect_warning(drawn <- layer_of(d, layer), "left out a group.*distinct rows")
  expect_length(unique(drawn$group), 1)
  expect_identical(nrow(layer_of(d, geom_lineclust(k = 0))), 0L)
  expect_silent(page_drawn(print(plot_of(d, geom_lineclust(k = 0, points = TRUE)))))
})

test_that("a slip is refused when the layer is made", {
  expect_refusal(geom_lineclust(K = 2), "Did you mean `k`")
  expect_refusal(geom_lineclust(weights = 1:3), "aes\\(weight = ")
  expect_refusal(geom_lineclust(formula = Gas ~ Temp), "`y` on its left")
  expect_refusal(geom_lineclust(cars), "must come from aes")
})

test_that("large data give the same lines at every drawing, and leave the random stream alone", {
  set.seed(1)
  d <- known_cross(size = 100)
  stream <- .Random.seed
  first <- layer_of(d, geom_lineclust(k = 2))
  expect_identical(.Random.seed, stream)
  set.seed(2)
  expect_identical(layer_of(d, geom_lineclust(k = 2)), first)
})

test_that("the layer takes a key glyph", {
  layer <- geom_lineclust(key_glyph = "rect")
  key <- data.frame(colour = "red", fill = "red", alpha = 1, linetype = 1, linewidth = 1)
  expect_s3_class(layer$geom$draw_key(key, list(), 1), "rect")
})

test_that("from ggplot2 4 the layer follows the theme, and takes a layout", {
  skip_if_not_installed("ggplot2", "4.0.0")
  set.seed(1)
  plot <- ggplot2::ggplot(cbind(known_cross(), side = 1:2), ggplot2::aes(x, y))
  element <- getExportedValue("ggplot2", "element_geom")(accent = "red", linewidth = 2)
  rows <- ggplot2::layer_data(plot + geom_lineclust(k = 2) + ggplot2::theme(geom = element))
  expect_equal(unique(rows[c("colour", "linewidth")]), data.frame(colour = "red", linewidth = 3.6))
  placed <- plot + geom_lineclust(k = 2, layout = 2) + ggplot2::facet_wrap(~side)
  expect_identical(unique(as.integer(ggplot2::layer_data(placed)$PANEL)), 2L)
})
