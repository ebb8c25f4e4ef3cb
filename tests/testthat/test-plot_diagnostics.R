test_that("W is ordered into blocks, which the embedding separates", {
  set.seed(1)
  fit <- check_fit(lineclust(known_cross(0.01)[sample(200), ], k = 2, outliers = FALSE))
  options <- list(max_points = Inf, certainty = 0.9)
  w <- similarity_picture(fit, options)$w
  expect_gt(median(w[1:115, 1:115]), 100)
  expect_lt(median(w[1:115, 126:200]), 15)
  points <- embedding_picture(fit, options)$points
  expect_lt(percent_wrong(kmeans(points[c("x", "y")], 2)$cluster, points$cluster), 5)
})

test_that("the criterion is least at the true k, which is marked", {
  set.seed(1)
  rows <- criterion_picture(lineclust(known_cross()))$rows
  expect_equal(c(rows$x[which.min(rows$y)], rows$x[rows$chosen]), c(2, 2))
})

test_that("k = 0 is left to a note where it would flatten the criterion", {
  picture <- function(criterion, k) {
    table <- data.frame(k = 0:3, criterion = criterion, distinct = TRUE)
    criterion_picture(list(criterion = table, k = k, structureless = FALSE, noise = "response"))
  }
  far <- picture(c(5000, 30, 10, 20), 2)
  expect_equal(far$rows$x, 1:3)
  expect_match(far$note, "k = 0 .* 5,000")
  expect_equal(picture(c(40, 30, 10, 20), 2)$rows$x, 0:3)
  expect_equal(picture(c(5000, 30, 10, 20), 0)$rows$x, 0:3)
})
