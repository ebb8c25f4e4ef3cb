# Without the tails and growth that a line may take by chance.
degrees <- function(fit) {
  shapes <- sapply(fit$model$core$pieces, function(line) c(line$tails < Inf, line$growth_rate != 0))
  attr(logLik(fit), "df") - sum(shapes)
}

test_that("a given point is on every line, and saves one parameter on each", {
  set.seed(1)
  for_each_model(function(noise, p) {
    d <- lines_of(fan_of(p), sd = 0.05, noise = noise)
    fit <- lineclust(formula_of(p), d, noise = noise, through = c(double(p), 2))
    expect_identical(fit$k, 3L)
    expect_equal(unname(coef(fit)[, "intercept"]), rep(2, 3), tolerance = 1e-12)
    expect_near(matched_coef(fit, d$z), fan_of(p), 0.04)
    expect_equal(unname(confint(fit, "intercept")), matrix(2, 3, 2))
    if (noise == "response") expect_equal(degrees(fit), degrees(regress(formula_of(p), d)) - 3)
  })
})

test_that("rays are lm()'s with no intercept and the groups known", {
  set.seed(1)
  d <- lines_of(cbind(0, c(1, 3)))
  fit <- regress(y ~ a - 1, d)
  expect_equal(
    matched_coef(fit, d$z), cbind(0, unname(coef(lm(y ~ a:factor(z) - 1, d)))),
    tolerance = 1e-6
  )
  expect_identical(coef(regress(y ~ a, d, through = c(0, 0))), coef(fit))
})

test_that("an estimated point is on every line, and is where nls() puts it", {
  set.seed(1)
  d <- lines_of(fan_of(), n = 100)
  known <- nls(y ~ y0 + slope[z] * (a - a0), d, list(a0 = 0, y0 = 2, slope = fan_of()[, 2]))
  for (noise in c("response", "all")) {
    fit <- lineclust(y ~ a, d, noise = noise, through = TRUE)
    expect_near(fit$through, coef(known)[1:2], if (noise == "all") 0.04 else 0.005)
    expect_near(coef(fit) %*% c(1, fit$through[1]), rep(fit$through[2], 3), 1e-10)
  }
  expect_equal(degrees(regress(y ~ a, d, through = TRUE)), degrees(regress(y ~ a, d)) - 1)
})

test_that("lines in space may share a point or a direction", {
  set.seed(1)
  z <- rep(1:3, each = 60)
  along <- runif(180, 1, 4)
  noise <- rnorm(540, 0, 0.02)
  rays <- along * rbind(c(1, 0, 1), c(0, 1, 2), c(1, 1, 0))[z, ] + rep(c(5, 6, 7), each = 180)
  expect_near(lineclust(rays + noise, through = TRUE)$through, c(5, 6, 7), 0.03)
  rails <- lineclust(outer(along, c(1, 2, 2) / 3) + diag(3)[z, ] + noise, parallel = TRUE)
  expect_identical(rails$k, 3L)
  expect_near(rails$basis[[1]], c(1, 2, 2) / 3, 0.01)
  expect_equal(rails$basis[2:3], rails$basis[c(1, 1)])
})

test_that("parallel lines share their slopes exactly, and those are lm()'s", {
  set.seed(1)
  for_each_model(function(noise, p) {
    d <- lines_of(bands_of(p), sd = 0.05, noise = noise)
    known <- coef(lm(update(formula_of(p), ~ . + factor(z)), d))[1 + seq_len(p)]
    for (k in list(NULL, 3)) {
      slopes <- coef(lineclust(formula_of(p), d, k, noise = noise, parallel = TRUE))[, -1]
      expect_near(slopes, rep(known, each = 3), 0.005)
      expect_near(diff(slopes), double(2 * p), 1e-12)
    }
  })
})

test_that("simulate() draws from the constrained lines", {
  set.seed(1)
  d <- lines_of(rbind(c(0, 1), c(8, 1.1)), sd = 0.2)
  drawn <- simulate(regress(y ~ a, d, k = 2, parallel = TRUE), n = 4000)[[1]]
  expect_near(coef(lm(y ~ a * factor(.cluster), drawn, subset = .cluster > 0))[4], 0, 0.02)
})

test_that("a point in the variables is transformed as the data are", {
  set.seed(1)
  d <- lines_of(fan_of())
  curves <- lineclust(y ~ poly(a, 2), d, through = c(0, 2))
  expect_near(predict(curves, list(a = 0), type = "response"), rep(2, 3), 1e-10)
  expect_output(print(curves), "pass through a = 0, y = 2.", fixed = TRUE)
  logs <- regress(y ~ log(a), d, k = 1, through = list(y = 2, a = exp(1)))
  expect_equal(unname(logs$through), c(1, 2))
  expect_equal(regress(y ~ a, d, k = 1, through = d[5, ])$through, unlist(d[5, c("a", "y")]))
})

test_that("the printout claims no more about a common point than is so", {
  set.seed(1)
  d <- transform(lines_of(fan_of()), f = gl(2, 1, 180))
  expect_output(print(regress(y ~ a - 1, d, k = 1)), "through the origin")
  expect_output(print(regress(y ~ a + f - 1, d, k = 1)), "has no intercept")
  expect_output(print(regress(y ~ a, d, through = TRUE)), "(estimated)", fixed = TRUE)
  expect_output(print(regress(y ~ a, d[1:60, ], through = TRUE)), "one of many")
})

test_that("a constraint that has no meaning is refused, with the reason", {
  set.seed(1)
  d <- lines_of(fan_of(2))
  for (point in list(0, c(0, NA), c(0, Inf), "origin", NA, d[1:2, ])) {
    expect_refusal(lineclust(y ~ a, d, through = point), "`through` must be TRUE, or a point")
  }
  expect_refusal(lineclust(y ~ a, d, through = c(x = 0, y = 0)), "names of `through`")
  expect_refusal(lineclust(y ~ log(a), d, through = list(a = 0, y = 0)), "`log.a.` is -Inf")
  expect_refusal(lineclust(y ~ a - 1, d, through = c(1, 1)), "already fixes a point")
  expect_refusal(lineclust(y ~ a, d, k = 1, through = TRUE), "needs two")
  expect_refusal(lineclust(y ~ poly(a, 2), d, through = TRUE), "Give the point")
  expect_refusal(lineclust(y ~ a - 1, d, parallel = TRUE), "the same line")
  expect_refusal(lineclust(y ~ a, d, through = TRUE, parallel = TRUE), "the same line")
  expect_refusal(lineclust(~ a + b + y, d, dim = 1:2, parallel = TRUE), "`dim` must be one number")
  expect_refusal(lineclust(y ~ a, d, parallel = NA), "`parallel`")
  expect_refusal(regress(y ~ a, d, max_gap = 1), "`max_gap`")
  expect_refusal(lineclust(y ~ a, d, max_sigma = 1, outliers = FALSE), "`max_sigma`")
  expect_refusal(lineclust(y ~ a, d, max_sigma = 1, sigma = 2), "above `max_sigma`")
})

test_that("vcov() under each constraint is that of least squares with the groups known", {
  set.seed(1)
  errors <- function(fit) sqrt(diag(vcov(fit)))
  slope_errors <- function(fit, z) errors(fit)[2 * lines_for(fit, z)]
  for (noise in c("response", "all")) {
    d <- lines_of(bands_of(), n = 150, sd = 0.05)
    fit <- lineclust(y ~ a, d, k = 3, noise = noise, parallel = TRUE)
    expect_near(slope_errors(fit, d$z) / errors(lm(y ~ a + factor(z), d))[2], rep(1, 3), 0.1)
    expect_equal(cov2cor(vcov(fit))["1:slope", "3:slope"], 1)

    d <- lines_of(fan_of(), n = 150, sd = 0.05)
    fit <- lineclust(y ~ a, d, k = 3, noise = noise, through = c(0, 2))
    known <- lm(I(y - 2) ~ a:factor(z) - 1, d)
    expect_near(slope_errors(fit, d$z) / errors(known), rep(1, 3), 0.2)

    fit <- lineclust(y ~ a, d, k = 3, noise = noise, through = TRUE)
    known <- nls(y ~ y0 + slope[z] * (a - a0), d, list(a0 = 0, y0 = 2, slope = fan_of()[, 2]))
    expect_near(slope_errors(fit, d$z) / errors(known)[3:5], rep(1, 3), 0.2)
  }
})

test_that("a shared slope has one interval, however small one of its lines is", {
  set.seed(1)
  d <- lines_of(bands_of()[-2, ])[1:65, ]
  limits <- confint(regress(y ~ a, d, k = 2, parallel = TRUE), "slope")
  expect_equal(limits[1, ], limits[2, ])
  expect_near(limits[1, ], confint(lm(y ~ a + z, d), "a"), 0.005)
})
