test_that("a reversed fit of any kind and format gives the same answers, renumbered", {
  for (file in c("format-2.rds", "format-3.rds")) {
    for (case in readRDS(test_path("fixtures", file))) {
      fit <- case$fit
      known <- seq_along(fit$classes)
      order <- c(rev(known), rev(setdiff(seq_len(fit$k), known)))
      turned <- reorder(fit, order)
      expect_identical(c(0L, order)[turned$cluster + 1], fit$cluster)
      expect_identical(predict(turned), turned$cluster)
      expect_equal(coef(turned), coef(fit)[order, , drop = FALSE], ignore_attr = TRUE)
      expect_equal(sigma(turned), sigma(fit)[order])
      expect_equal(logLik(turned), logLik(fit))
    }
  }
})

test_that("the first line is the reference of membership, and classes keep their names", {
  set.seed(1)
  d <- transform(known_cross(), w = rnorm(200), kind = c("up", rep(NA, 198), "down"))
  fit <- lineclust(y ~ x, d, k = 2, membership = ~w, labels = kind, noise = "response")
  turned <- reorder(fit, c("up", "down"))
  expect_equal(coef(turned), coef(fit)[2:1, ])
  expect_equal(coef(turned, "membership")["down", ], -coef(fit, "membership")["up", ])
  expect_equal(confint(turned, "membership"), -confint(fit, "membership")[, 2:1],
    ignore_attr = TRUE, tolerance = 1e-6
  )
  expect_equal(vcov(turned), vcov(fit)[c(3, 4, 1, 2), c(3, 4, 1, 2)], tolerance = 1e-6)
  expect_identical(turned$cluster[c(1, 200)], 1:2)
  expect_refusal(reorder(fit, c(1, 1)), "each of the 2 lines once")
  expect_refusal(reorder(update(fit, labels = c("up", rep(NA, 199))), 2:1), "known classes")
})
