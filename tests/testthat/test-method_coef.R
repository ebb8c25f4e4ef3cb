test_that("in the plane the coefficients are the true intercepts and slopes", {
  set.seed(1)
  d <- known_cross()
  estimates <- coef(lineclust(d, k = 2))
  expect_identical(colnames(estimates), c("intercept", "slope"))
  expect_near(estimates, c(1, 4, 2, -1), 0.04)
  extreme <- coef(lineclust(transform(d, x = x * 1e-150, y = y * 1e150), k = 2))
  expect_near(extreme / rep(c(1e150, 1e300), each = 2), c(1, 4, 2, -1), 0.04)
})

test_that("planes give their equations in the predictors' names", {
  set.seed(1)
  estimates <- coef(lineclust(y ~ a + b, known_planes(), k = 2))
  expect_identical(colnames(estimates), c("intercept", "a", "b"))
  expect_near(estimates, rbind(c(1, 2, -1), c(2, -1, 0.5)), 0.02)
})

test_that("a vertical line has an infinite slope and an ordinary normal", {
  fit <- lineclust(exact_corner(), k = 2)
  expect_equal(unname(coef(fit)), rbind(c(3, 0), c(NA, Inf)))
  expect_equal(unname(coef(fit, "normal")), rbind(c(3, 0, 1), c(1, 1, 0)))
})

test_that("other flats give centre and basis, padded with NA", {
  set.seed(1)
  fit <- lineclust(plane_and_line(), dim = c(2, 1))
  line <- coef(fit)[2, ]
  expect_near(line[paste0("centre.V", 1:3)], c(0.5, 0.5, 1.5), 0.1)
  expect_near(line[paste0("basis1.V", 1:3)], rep(sqrt(1 / 3), 3), 0.02)
  expect_true(all(is.na(line[paste0("basis2.V", 1:3)])))
  expect_refusal(coef(fit, "equation"), "one equation")
})

test_that("no line means no row", {
  expect_identical(dim(coef(lineclust(exact_corner(), k = 0))), c(0L, 2L))
})

test_that("complete = FALSE drops an aliased term, as it does for lm()", {
  model <- dist ~ speed + I(2 * speed)
  fit <- suppressMessages(lineclust(model, cars, k = 1, outliers = FALSE))
  peer <- lm(model, cars)
  expect_equal(c(coef(fit)), unname(coef(peer)))
  expect_equal(c(coef(fit, complete = FALSE)), unname(coef(peer, complete = FALSE)))
  for (complete in c(TRUE, FALSE)) {
    expect_equal(unname(vcov(fit, complete)), unname(vcov(peer, complete)), tolerance = 1e-4)
  }
})
