test_that("clean lines, planes and regressions get no caution", {
  set.seed(1)
  expect_identical(cautions_of(known_cross()), character())
  expect_identical(cautions_of(known_cross(), noise = "response"), character())
  expect_identical(cautions_of(known_planes(), k = 2, dim = 2), character())
  expect_identical(cautions_of(exact_corner(), k = 2), character())
  expect_identical(cautions_of(known_cross(), k = 0), character())
  # A level line is round once the columns are scaled, and only its even spread tells it from noise.
  level <- function() suppressMessages(cautions_of(along_segment(400, c(0, 0), c(1, 0), 0.01)))
  expect_gte(rate_of(16, length(level()) == 0), 0.6)
})

test_that("a k that the data do not show is named, in either direction", {
  set.seed(1)
  d <- known_cross()
  expect_caution(cautions_of(d, k = 4), "^The data show 2 lines, and the fit was held to 4.*chance")
  expect_caution(cautions_of(d, k = 1), "held to 1.*merged")
  expect_identical(cautions_of(d, k = 2:4), character())
})

test_that("a runner-up is named if the chosen k is in doubt", {
  set.seed(1)
  fit <- lineclust(known_cross())
  with_chance <- function(chance) {
    fit$criterion$probability <- chance * (fit$criterion$k == 2) + (1 - chance) *
      (fit$criterion$k == 1)
    summary(fit)$cautions
  }
  expect_caution(with_chance(0.55), "^k = 2 has a probability of 55% and k = 1 of 45%")
  expect_identical(with_chance(0.95), character())
})

test_that("a round cloud is no line, whether or not one is forced on it", {
  set.seed(1)
  cloud <- matrix(rnorm(600), ncol = 2)
  expect_caution(cautions_of(cloud), "^No line stands out.*give `k`")
  expect_caution(cautions_of(cloud * c(1000, 1)[col(cloud)], k = 1), "Line 1 is hardly longer")
  expect_caution(cautions_of(cloud, k = 1, noise = "response"), "terms explain little")
  expect_caution(cautions_of(rbind(cloud, t(t(cloud) + c(8, -8))), k = 2), "hardly")
})

test_that("much clutter is mentioned where the lines are in doubt", {
  set.seed(1)
  clutter <- data.frame(x = runif(200, -1, 3), y = runif(200, 1, 5))
  with_chance <- function(points, chance) {
    fit <- lineclust(points, k = 2)
    fit$criterion$probability <- chance * (fit$criterion$k == 2)
    summary(fit)$cautions
  }
  much <- rbind(known_cross(), clutter)
  expect_caution(with_chance(much, 0.5), "^4[0-9]% of the points are outliers")
  expect_no_caution(with_chance(much, 0.95), "outliers")
  expect_no_caution(with_chance(rbind(known_cross(), clutter[1:30, ]), 0.5), "outliers")
})

test_that("lines that are only the piled-up ends of the columns are named", {
  set.seed(1)
  edges <- rbind(cbind(runif(150), rexp(150, 500)), cbind(1 - rexp(150, 500), runif(150)))
  points <- rbind(edges, matrix(runif(600), 300))
  expect_caution(cautions_of(points, k = 2, outliers = TRUE), "along the edges of the data")
})

test_that("round clusters are named, in any number of columns", {
  set.seed(1)
  for (p in c(2, 4, 6)) {
    x <- matrix(rnorm(300 * p), 300)
    x[, 1:2] <- x[, 1:2] + 10 * cbind(c(0, 1, 0), c(0, 0, 1))[rep(1:3, 100), ]
    expect_caution(cautions_of(x, k = 3, labels = rep(1:3, 100)), "hardly longer than wide")
  }
})

test_that("print() gives the findings, and the summary the advice too", {
  set.seed(1)
  fit <- lineclust(known_cross(), k = 3)
  brief <- capture.output(fit)
  expect_caution(brief, "^Caution: The data show 2 lines")
  expect_no_caution(brief, "anova")
  expect_output(print(summary(fit)), "Cautions:\n[*] The data show 2 lines.*anova")
  expect_no_caution(capture.output(lineclust(known_cross())), "Caution|summary")
})
