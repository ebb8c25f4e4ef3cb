set.seed(1)

test_that("one line that kinks gets a caution that names along, and a straight one does not", {
  d <- hockey_stick(200, slope = 30)
  expect_caution(cautions_of(y ~ x, d, k = 1, noise = "response"), "along = ~ x")
  expect_caution(cautions_of(d, k = 1), "along = ~ x")
  expect_no_caution(cautions_of(y + 500 * x ~ x, d, k = 1, noise = "response"), "along =")
  expect_lte(rate_of(10, {
    straight <- data.frame(x = 1:200, y = 1:200 / 20 + serial_noise(200))
    any(grepl("along =", cautions_of(y ~ x, straight, k = 1)))
  }), 0.2)
})
