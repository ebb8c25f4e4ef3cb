test_that("true lines come back, and only the labels at their crossing do not", {
  set.seed(1)
  d <- rbind(known_cross(0.05), NA, c(1, 3))
  stable <- stability(lineclust(d), times = 20)
  expect_gte(stable$k[["2"]], 0.9)
  expect_equal(sum(stable$k), 1)
  expect_gt(min(stable$line), 0.9)
  from_crossing <- sqrt((d$x - 1)^2 + (d$y - 3)^2)
  expect_gt(mean(stable$point[which(from_crossing > 0.5)]), 0.97)
  expect_lt(stable$point[202], 0.2)
  expect_identical(which(is.na(stable$point)), 201L)
})

test_that("lines forced on a cloud dissolve", {
  set.seed(1)
  stable <- stability(lineclust(matrix(rnorm(300), ncol = 2), k = 3), times = 15)
  expect_identical(stable$k, c(`3` = 1))
  expect_lt(max(stable$line), 0.7)
})

test_that("with no certainty asked, the larger line keeps the points at a crossing", {
  set.seed(1)
  d <- rbind(known_cross(0.05, size = 3)[1:420, ], c(1, 3))
  fit <- lineclust(d, k = 2, outliers = FALSE)
  expect_equal(stability(fit, 10, certainty = 0)$point[421], 1)
  expect_lt(stability(fit, 10, certainty = 0.95)$point[421], 0.2)
})

test_that("agreement is Jaccard's, and a partner must be mutual", {
  old <- c(1, 1, 1, 1, 2, 2, 3, 0, NA)
  new <- c(2, 2, 2, 0, 2, 0, 0, 2, 2)
  match <- match_lines(old, new, 3)
  expect_equal(match$agreement, c(3 / 6, 1 / 6, 0))
  expect_equal(match$partner, c(2, -1, -1))
})

test_that("a resample draws whole groups, and a group drawn twice is two", {
  set.seed(1)
  group <- rep(1:40, each = 5)
  fit <- check_fit(lineclust(known_cross(), k = 2, group = group))
  rows <- resampled_rows(fit)
  source <- group[match(rows$points[, 1], fit$points[, 1])]
  expect_equal(c(table(rows$group)), rep(5, 40), ignore_attr = TRUE)
  expect_equal(nrow(unique(cbind(source, rows$group))), 40)
  expect_near(length(unique(source)), 40 * (1 - exp(-1)), 6)
})

test_that("whole weights are resampled as sightings, and others stay with their rows", {
  set.seed(1)
  d <- known_cross()
  counts <- rep(c(0, 50), 100)
  drawn <- resampled_rows(check_fit(lineclust(d, k = 2, weights = counts)))$weights
  expect_equal(sum(drawn), 5000)
  expect_near(var(drawn), 50, 20)
  rows <- resampled_rows(check_fit(lineclust(d, k = 2, weights = 2 + d$x)))
  expect_equal(rows$weights, 2 + rows$points[, "x"])
})

test_that("a known class that a resample lacks does not take another's line", {
  set.seed(1)
  d <- known_cross()
  labels <- replace(rep(c(NA, "b"), c(180, 20)), which.min(d$x[1:120]), "a")
  stable <- stability(lineclust(d, k = 2, labels = labels), times = 10)
  expect_named(stable$line, c("a", "b"))
  expect_gt(min(stable$line), 0.95)
  expect_equal(stable$point[!is.na(labels)], rep(1, 21))
})

test_that("bad arguments are refused", {
  fit <- lineclust(cars)
  expect_refusal(stability(fit, 0), "`times`")
  expect_refusal(stability(fit, certainty = 90), "`certainty`")
  expect_refusal(stability(fit, tims = 5), "Did you mean `times`")
  expect_refusal(stability(readRDS(test_path("fixtures", "format-1.rds"))[[1]]$fit), "Fit it again")
})
