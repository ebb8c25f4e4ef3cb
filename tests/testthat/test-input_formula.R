test_that("a formula fits the columns that it names, with the response last", {
  set.seed(1)
  d <- known_cross()
  fit <- lineclust(x ~ y, cbind(d, note = "a"), k = 2)
  expect_identical(fit$points, cbind(y = d$y, x = d$x))
  expect_identical(fit$cluster, lineclust(d[c("y", "x")], k = 2)$cluster)
  expect_identical(update(fit, k = 1)$k, 1L)
})

test_that("two predictors mean planes, and no response means lines", {
  set.seed(1)
  d <- known_planes()
  expect_equal(lineclust(y ~ a + b, d, k = 2)$dim, c(2, 2))
  expect_equal(lineclust(~ y + a + b, d, k = 1)$dim, 1)
  expect_equal(lineclust(y ~ ., d, k = 1, dim = 1)$dim, 1)
})

test_that("new data are transformed as the fitted data were", {
  set.seed(1)
  d <- transform(known_cross(), y = exp(y))
  shift <- 0
  natural <- function(value) log(value)
  fit <- lineclust(natural(y + shift) ~ scale(x), d, k = 2)
  shift <- 100
  expect_near(coef(fit)[, "slope"] / sd(d$x), c(2, -1), 0.05)
  rows <- c(1:5, 196:200)
  expect_identical(predict(fit, d[rows, ]), fit$cluster[rows])
  expect_equal(predict(fit, d[rows, ], "distance"), predict(fit, type = "distance")[rows, ])
})

test_that("a term may be a matrix, and a name may have spaces", {
  set.seed(1)
  d <- stats::setNames(known_planes(), c("a a", "b", "y"))
  expect_identical(colnames(lineclust(cbind(b, y) ~ `a a`, d, k = 1)$points), names(d))
  fit <- lineclust(y ~ poly(b, 2), d, k = 1)
  expect_equal(predict(fit, d[1:3, ], "distance")[, 1], predict(fit, type = "distance")[1:3, ])
})

test_that("a subtracted variable is not needed again", {
  set.seed(1)
  d <- known_cross()
  fit <- lineclust(y ~ . - note, cbind(d, note = "a"), k = 2)
  expect_identical(predict(fit, d), fit$cluster)
})

test_that("a variable that new data lack is not taken from the workspace", {
  set.seed(1)
  d <- known_cross()
  x <- d$x
  y <- d$y
  expect_refusal(predict(lineclust(y ~ x, k = 2), d["x"]), "lacks.*`y`")
})

test_that("a fit does not carry the caller's other objects", {
  set.seed(1)
  fit_beside <- function(ballast) {
    force(ballast)
    lineclust(y ~ x, known_cross(), k = 2)
  }
  expect_lt(length(serialize(fit_beside(runif(1e5)), NULL)), 5e4)
})

test_that("subset picks rows, and those left out may hold anything", {
  set.seed(1)
  d <- cbind(known_cross(), keep = c(FALSE, NA, rep(TRUE, 198)))
  d$y[1] <- Inf
  expect_identical(lineclust(y ~ x, d, k = 2, subset = keep)$rows, 3:200)
  expect_identical(lineclust(y ~ x, d, k = 2, subset = -(1:2))$points[, "x"], d$x[3:200])
  d$y[50] <- Inf
  expect_refusal(lineclust(y ~ x, d, subset = keep), "row 50")
  expect_refusal(lineclust(y ~ x, d, subset = 1:300), "`subset`")
  expect_refusal(lineclust(y ~ x, d, subset = c(TRUE, FALSE)), "`subset`")
})

test_that("incomplete rows keep their place unless na.action drops them", {
  set.seed(1)
  d <- known_cross()
  d$x[c(3, 50)] <- NA
  fit <- function(...) lineclust(y ~ x, d, k = 2, ...)
  expect_identical(which(is.na(fit()$cluster)), c(3L, 50L))
  expect_identical(fit(na.action = na.exclude)$cluster, fit()$cluster)
  expect_identical(fit(na.action = "na.omit")$cluster, fit()$cluster[-c(3, 50)])
  expect_refusal(fit(na.action = na.fail), "missing values")
  expect_refusal(fit(na.action = function(d) replace(d, is.na(d), 0)), "only drop rows")
})

test_that("what a formula cannot mean here is refused", {
  d <- data.frame(x = 1:9, y = (1:9)^2, z = sqrt(1:9), group = gl(3, 3))
  expect_refusal(lineclust(y ~ x * z, d, noise = "all"), "interaction `x:z`")
  expect_refusal(lineclust(y ~ x + offset(z), d, noise = "all"), "offset")
  expect_refusal(lineclust(y ~ group, d, noise = "all"), "the factor `group`")
  expect_refusal(lineclust(~ x * z, d), "Give it a response")
  expect_refusal(lineclust(~ x + z, d, noise = "response"), "needs a response")
  expect_refusal(lineclust(y ~ 0, d), "terms on its right")
  expect_refusal(lineclust(y ~ y + x, d), "other than the response")
  expect_refusal(lineclust(~x, d), "one variable")
  expect_refusal(lineclust(~ y + group, d), "`group` is a factor")
  expect_refusal(lineclust(y ~ absent, d), "absent")
  expect_refusal(lineclust(y ~ x, 2), "`data` must be")
  expect_refusal(lineclust(y ~ x, d, outlers = TRUE), "outlers")
})

test_that("a formula is a regression when it can be nothing else", {
  set.seed(1)
  d <- transform(known_planes(), f = gl(2, 1, 250))
  m <- as.matrix(d[c("a", "b")])
  noise_of <- function(formula, ...) lineclust(formula, d, k = 1, ...)$noise
  regressions <- c(
    y ~ poly(a, 2), y ~ a + exp(a), y ~ a + b + I(a * b), y ~ a:b, y ~ a + f, y ~ a + offset(b),
    y ~ d$a + I(d$a^2), y ~ poly(m[, 1], 2)
  )
  for (formula in regressions) expect_identical(noise_of(formula), "response")
  flats <- c(y ~ a, y ~ a - 1, y ~ exp(a) + b, y ~ I(a - b) + b, y ~ m, y ~ d$a + d$b, ~ a + I(a^2))
  for (formula in flats) expect_identical(noise_of(formula), "all")
  expect_identical(noise_of(y ~ poly(a, 2), noise = "all"), "all")
})

test_that("a group comes last in the formula, and once", {
  set.seed(1)
  d <- cbind(known_cross(), id = rep(1:50, each = 4))
  expect_identical(lineclust(y ~ . | id, d)$cluster, lineclust(y ~ x, d, group = id)$cluster)
  expect_refusal(lineclust(y ~ x | id, d, group = id), "not both")
  expect_refusal(lineclust(y ~ x + (1 | id), d), "outside any brackets")
  expect_refusal(lineclust(y ~ x | id + x, d), "one grouping variable")
})

test_that("a function may hand on its own arguments, even when they are NULL", {
  set.seed(1)
  d <- known_cross()
  fit_with <- function(formula, weights = NULL, se = NULL) {
    lineclust(formula, d, k = 2, weights = weights, se = se)
  }
  expect_null(weights(fit_with(y ~ x)))
  expect_identical(weights(fit_with(y ~ x, rep(2, 200))), rep(2, 200))
  expect_refusal(lineclust(y ~ x, d, weights = absent), "`weights`.*absent")
})
