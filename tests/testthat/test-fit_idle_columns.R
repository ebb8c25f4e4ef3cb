# The two known lines in the columns x and y, among columns of noise.
cross_in_noise <- function(size = 1) {
  cross <- known_cross(size = size)
  n <- nrow(cross)
  data.frame(a = rnorm(n, 50, 4), x = cross$x, b = runif(n), y = cross$y)
}

test_that("columns of noise hide no line, however many there are and with clutter too", {
  set.seed(1)
  for (outliers in c(0, 100)) {
    rate <- rate_of(10, {
      scene <- segment_scene(three_lines, n = 100, outliers = outliers)
      noise <- matrix(rnorm(28 * nrow(scene$x)), ncol = 28)
      fit <- suppressMessages(lineclust(cbind(scene$x, noise)))
      is_recovered(fit, scene, slack = 3) && setequal(fit$model$idle$columns, 3:30)
    })
    expect_gte(rate, 0.6)
  }
})

test_that("a fit that sets columns aside is the fit of the others times normal densities", {
  set.seed(2)
  data <- cross_in_noise()
  fit <- lineclust(data)
  alone <- lineclust(data[c("x", "y")])
  expect_output(print(fit), "y = [-+0-9. ]+x\n +2 .*x\n\nSet aside as noise: a, b")
  expect_equal(fit$cluster, alone$cluster)
  expect_identical(predict(fit, data[4:1]), fit$cluster)
  expect_near(fit$centre[, "a"], rep(mean(data$a), 2), 1e-9)
  expect_near(fit$basis[[1]], c(0, 1, 0, 2) / sqrt(5), 0.01)

  normal <- sum(sapply(data[c("a", "b")], function(v) {
    dnorm(v, mean(v), sqrt(mean((v - mean(v))^2)), log = TRUE)
  }))
  expect_near(logLik(fit), logLik(alone) + normal, 0.5)
  expect_equal(attr(logLik(fit), "df"), attr(logLik(alone), "df") + 4)
  expect_near(fit$criterion$log_likelihood[fit$criterion$k == 2], logLik(fit), 0.1)
})

test_that("a point far out in a column that is set aside is an outlier", {
  set.seed(3)
  data <- cross_in_noise(size = 65)
  data$a[7] <- 9999
  fit <- lineclust(data)
  expect_equal(fit$model$idle$columns, c(1, 3))
  expect_equal(fit$cluster[7], 0)
  new <- data.frame(a = c(50, 200), x = 0.5, b = 0.5, y = 2)
  expect_equal(predict(fit, new), c(1, 0))
  expect_equal(predict(lineclust(data[-7, ], outliers = FALSE), new), c(1, 1))
})

test_that("noise columns are set aside whatever their shape, and with a wild value", {
  for (size in c(1, 3)) {
    set.seed(size)
    data <- cross_in_noise(size)
    data$a[7] <- 9999
    data$b <- rexp(nrow(data))
    expect_equal(lineclust(data)$model$idle$columns, c(1, 3))
  }
})

test_that("columns that are set aside are simulated, with those computed from them", {
  set.seed(4)
  data <- transform(cross_in_noise(), total = a + 2 * x)
  drawn <- simulate(lineclust(data), n = 5000)[[1]]
  expect_near(c(mean(drawn$a), sd(drawn$a)), c(mean(data$a), sd(data$a)), 0.2)
  expect_equal(drawn$total, drawn$a + 2 * drawn$x)
})

test_that("an unrelated column stays if the lines run along it or it tells them apart", {
  set.seed(5)
  line <- rep(1:3, each = 70)
  for (height in list(runif(210), rnorm(210))) {
    poles <- cbind(c(0, 1, 0.3)[line], c(0, 0.2, 1)[line], 0) + rnorm(630, 0, 0.02)
    poles[, 3] <- height
    expect_recovers(list(x = poles, line = line), slack = 0)
  }
  floors <- cbind(along_segment(210, c(0, 0), c(1, 2), 0.01), rnorm(210, line, 0.05))
  expect_recovers(list(x = floors, line = line), slack = 0)
})

test_that("parallel lines are not one line and a column of noise", {
  set.seed(6)
  line <- rep(1:3, each = 40)
  t <- runif(120)
  bent <- cbind(t, t + 0.04 * sin(8 * t) + rnorm(120, 0, 0.003), line + runif(120, 0, 0.3))
  expect_recovers(list(x = bent, line = line), slack = 0)
  in_a_row <- cbind(line + rnorm(120, 0, 0.05), line + rnorm(120, 0, 0.005), rnorm(120))
  expect_recovers(list(x = in_a_row, line = line), slack = 0)
})
