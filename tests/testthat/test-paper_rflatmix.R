test_that("points are uniform on a piece of any dimension in any number of columns", {
  set.seed(1)
  for (shape in list(c(1, 2), c(1, 7), c(2, 3), c(5, 50))) {
    corners <- matrix(rnorm((shape[1] + 1) * shape[2]), ncol = shape[2])
    d <- rflatmix(500, corners, sigma = 0)
    edges <- qr(t(corners[-1, , drop = FALSE]) - corners[1, ])
    offsets <- t(d[names(d) != "line"]) - corners[1, ]
    expect_lt(max(abs(qr.resid(edges, offsets))), 1e-12)
    expect_gt(ks.test(qr.coef(edges, offsets), "punif")$p.value, 0.001)
  }
})

test_that("each flat has its own size, dimension and noise", {
  set.seed(2)
  flats <- list(rbind(0, c(1, 0, 0), c(0, 1, 0)), rbind(c(0, 0, 5), c(1, 0, 5)))
  d <- rflatmix(c(3000, 2000), flats, sigma = c(0.1, 0.3), outliers = 7)
  expect_named(d, c("x", "y", "z", "line"))
  expect_identical(d$line, rep(c(1L, 2L, 0L), c(3000, 2000, 7)))
  expect_equal(sd(d$z[d$line == 1]), 0.1, tolerance = 0.05)
  expect_equal(sd(d$z[d$line == 2]), 0.3, tolerance = 0.05)
})

test_that("outliers fill the box around the pieces, or the one given", {
  set.seed(3)
  skewed <- rbind(c(0, 0, 0), c(2, 1, 0), c(1, 3, 1))
  extent <- function(...) unname(sapply(rflatmix(0, skewed, 0, outliers = 5000, ...)[1:3], range))
  expect_equal(extent(), rbind(0, c(3, 4, 1)), tolerance = 0.01)
  expect_equal(extent(box = rbind(1:3, 7:9)), rbind(1:3, 7:9), tolerance = 0.01)
})

test_that("the user's law gives every edge its own coordinate, and columns keep their names", {
  square <- cbind(a = c(-1, 1, -1), b = c(-1, -1, 1), `c d` = 0)
  expect_equal(
    rflatmix(2, square, 0, along = seq_len),
    data.frame(a = c(1, 3), b = c(2, 4), `c d` = 0, line = 1L, check.names = FALSE)
  )
})

test_that("malformed flats are refused by position", {
  segment <- rbind(0:1, 2:3)
  expect_refusal(rflatmix(5, list(), 0), "list of matrices")
  expect_refusal(rflatmix(5, list(segment, 1:4), 0), "flats\\[\\[2\\]\\]")
  expect_refusal(rflatmix(5, list(segment, cbind(segment, 1)), 0), "3 columns")
  expect_refusal(rflatmix(5, rbind(segment, 7), 0), "3 row")
  expect_refusal(rflatmix(5, matrix(1, 2, 2), 0), "do not span")
  expect_refusal(rflatmix(5, matrix(1:9, 3), 0), "do not span")
  expect_refusal(rflatmix(1:2, segment, 0), "one for each flat")
  expect_refusal(rflatmix(5, list(segment, segment), c(1, NA)), "sigma\\[2\\]")
  expect_refusal(rflatmix(5, segment, 0, box = segment[2:1, ]), "`box`")
  expect_refusal(rflatmix(5, cbind(x = 0:1, line = 0:1), 0), "Rename")
})
