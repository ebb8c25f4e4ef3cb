test_that("with k chosen, it labels about as well as the oracle", {
  set.seed(1)
  expect_recovers(segment_scene(three_lines))
  expect_recovers(segment_scene(c(-1, 0, 1, 0, -1, -0.2, 1, 0.2), 200))
  expect_recovers(segment_scene(c(-1, 0, 1, 0, -0.3, -1, 0.4, 1), c(470, 30)))
  expect_recovers(segment_scene(three_lines, sigma = c(0.004, 0.02, 0.06)))
  expect_recovers(segment_scene(c(-1, -0.9, 1, -0.5, 0, 0.2, 0.2, 0.5), c(200, 50)))
  expect_recovers(segment_scene(rbind(-1, 1:6 / 8, 1, 1:6 / 8 + 0.3), 60, 0.01))
  expect_true(expect_recovers(segment_scene(three_lines, outliers = 300))$outliers)
})

test_that("twenty-two lines are within the default ceiling", {
  set.seed(2)
  turn <- 2 * pi * (1:22) / 22
  chords <- rbind(cos(turn), sin(turn), cos(turn + 2), sin(turn + 2))
  expect_recovers(segment_scene(chords, 40, 0.003))
})

test_that("points piled up at the crossing are labelled like the nearer line", {
  set.seed(3)
  for (angle in c(0.5, 1.4)) {
    d <- rlinemix(1500, angle, sigma = 0.01, rho = 0.3)
    fit <- lineclust(d[c("x", "y")])
    expect_equal(fit$k, 2)
    expect_lt(percent_wrong(fit$cluster, d$line), 100 * bayes_error(angle, 0.01, 0.3) + 3)
  }
})

test_that("one line at any angle gives k = 1", {
  set.seed(4)
  for (end in list(c(1, 0), c(0, 1), c(1, 1), c(1, 0.02))) {
    expect_false(expect_recovers(segment_scene(c(-end, end), 250), slack = 0)$outliers)
  }
})

test_that("very much clutter gives no line that holds no point", {
  set.seed(1)
  for (draw in 1:2) {
    expect_true(all(suppressMessages(lineclust(matrix(runif(2e5), ncol = 2)))$size > 0))
  }
})

test_that("a long cloud about a thin line is clutter", {
  set.seed(5)
  expect_gte(rate_of(40, {
    cloud <- matrix(rnorm(1200), ncol = 2) %*% rbind(c(1, 0.8), c(0, 2))
    fit <- lineclust(rbind(cloud, along_segment(200, c(-2, -2), c(2, 2), 0.02)))
    fit$k == 1 && fit$sigma < 0.04
  }), 0.9)
})

test_that("structureless noise gives k = 0 and a message", {
  set.seed(5)
  for (law in list(runif, rnorm, rexp, function(n) round(10 * runif(n)))) {
    for (n in c(100, 500)) {
      rate <- rate_of(40, suppressMessages(lineclust(matrix(law(2 * n), n)))$k == 0)
      expect_gte(rate, 0.85)
    }
  }
  expect_message(fit <- lineclust(matrix(rnorm(1000), ncol = 2)), "No line found")
  expect_identical(fit$cluster, integer(500))
})

test_that("noise that is not normal, or grows along a slightly bent line, adds no line", {
  set.seed(6)
  x <- runif(3000, 1, 10)
  line <- rep(1:2, 1500)
  noises <- list(0.1 * rexp(3000), 0.5 * runif(3000), 0.1 * rt(3000, 3), x * rnorm(3000) / 50)
  for (noise in noises) {
    expect_recovers(list(x = cbind(x, line * x^1.05 + 2 * line + noise), line = line), slack = 3)
  }
})

test_that("rounding and designed levels are not taken for lines", {
  set.seed(7)
  pixels <- segment_scene(three_lines, sigma = 0.02)
  pixels$x <- round(50 * pixels$x)
  expect_recovers(pixels)
  for (levels in c(3, 4, 5, 10)) {
    dose <- rep(seq_len(levels), length.out = 120)
    line <- rep(1:2, each = 60)
    expect_recovers(list(x = cbind(dose, dose + line + rnorm(120, 0, 0.1)), line = line))
  }
  expect_equal(lineclust(women)$k, 1)
  # Values are rounded to 0.1, and no plane is thinner than that allows.
  planes <- lineclust(MASS::crabs[c("FL", "BD", "CW")], k = 2, dim = 2)
  expect_gt(min(planes$sigma), 0.1 / sqrt(12))
})

test_that("`resolution = 0` turns the levels of a column into lines", {
  set.seed(8)
  line <- rep(1:6, each = 30)
  expect_recovers(list(x = cbind(runif(180), line), line = line), resolution = 0, slack = 0)
})

test_that("real data give their known groups", {
  # Any one set may flip with a refit, so these are rates and means over all.
  crabs <- MASS::crabs
  blue <- crabs[crabs$sp == "B", ]
  two <- list(
    MASS::whiteside[c("Temp", "Gas", "Insul")], crabs[c("FL", "CW", "sp")],
    crabs[c("RW", "CL", "sex")], blue[c("RW", "CL", "sex")]
  )
  wrong <- vapply(two, function(d) {
    percent_wrong(lineclust(d[1:2], k = 2)$cluster, as.integer(d[[3]]))
  }, 1)
  expect_lt(mean(wrong), 8)
  expect_gte(mean(vapply(two, function(d) lineclust(d[1:2])$k == 2, NA)), 0.75)
  one <- list(cars, MASS::cats[2:3], log(MASS::mammals), trees[c(1, 3)])
  expect_gte(mean(vapply(one, function(x) lineclust(x)$k == 1, NA)), 0.75)
  # Three dinosaurs pull least squares down to 0.5.
  expect_near(coef(lineclust(log(MASS::Animals), k = 1))[, "slope"], 0.75, 0.05)
})

test_that("noiseless points give exact lines, on a lattice too", {
  set.seed(9)
  for (x in list(runif(90, 0, 30), rep(1:30, 3))) {
    line <- rep(1:3, each = 30)
    # Whole numbers may be rounded ones, so the lines share the points near a crossing.
    within <- if (is.integer(x)) 0.01 else 1e-6
    lines <- coef(lineclust(cbind(x, c(50, 7, 1)[line] + c(-1, 0, 2)[line] * x)))
    expect_near(lines[order(lines[, "slope"]), ], c(50, 7, 1, -1, 0, 2), within)
  }
})

test_that("lines are found in many columns, turned or beside columns of pure noise", {
  set.seed(10)
  expect_recovers(flat_scene(c(1, 1, 1), p = 3))
  expect_recovers(flat_scene(c(1, 1, 1), p = 50, n = 60, outliers = 40), slack = 0)
  scene <- segment_scene(three_lines)
  scene$x <- cbind(scene$x, matrix(rnorm(900, 0, 0.015), 300))
  expect_recovers(scene)
})

test_that("clutter that does not fill the box is still clutter", {
  set.seed(11)
  expect_gte(rate_of(16, {
    scene <- segment_scene(three_lines, outliers = 200)
    fit <- lineclust(cbind(scene$x, matrix(rnorm(1000, 0, 0.015), 500)) %*% random_rotation(4))
    percent_wrong(fit$cluster, scene$line) < percent_wrong(scene$oracle, scene$line) + 4
  }), 0.5)

  x <- rbind(along_segment(150, c(-2, -1), c(2, 1), 0.01), matrix(rnorm(800), 400))
  expect_lt(lineclust(x, k = 1)$sigma, 0.02)
})

test_that("planes and higher flats are found, told only their dimension", {
  set.seed(12)
  expect_recovers(flat_scene(c(2, 2, 2), p = 3, outliers = 30), dim = 2, slack = 8)
  expect_recovers(flat_scene(c(3, 3, 3, 3), p = 8, outliers = 100), dim = 3, slack = 1)
  expect_recovers(flat_scene(c(5, 5), p = 30), dim = 5, slack = 1)
  mixed <- expect_recovers(flat_scene(c(2, 1, 3), p = 5), dim = c(2, 1, 3))
  expect_setequal(mixed$dim, 1:3)
})

test_that("a line with 1% of many points is found, and a wild point spoils nothing", {
  set.seed(13)
  scene <- segment_scene(three_lines, c(1e5, 98000, 2000), 0.01)
  scene$x[1, ] <- c(9999, -9999)
  fit <- expect_recovers(scene, slack = 0.1)
  expect_equal(fit$cluster[1], 0)
  expect_near(coef(fit)[1, ], c(0.05, 0.65), 5e-4)
})

test_that("clusters are numbered by falling size, and the criterion shows the runner-up", {
  set.seed(14)
  fit <- lineclust(segment_scene(three_lines, c(50, 150, 100))$x)
  expect_identical(fit$size, sort(tabulate(fit$cluster), decreasing = TRUE))
  expect_true(all(0:4 %in% fit$criterion$k))
  expect_equal(with(fit$criterion, k[distinct][which.min(criterion[distinct])]), 3)
})

test_that("what the user fixes is honoured", {
  set.seed(15)
  x <- segment_scene(three_lines, outliers = 30)$x
  for (k in c(1, 2, 5, 9)) expect_setequal(setdiff(lineclust(x, k)$cluster, 0), seq_len(k))
  expect_equal(lineclust(x, k = c(1, 3, 6))$k, 3)
  expect_identical(lineclust(x, k = 0)$cluster, integer(330))
  expect_true(all(lineclust(x, outliers = FALSE)$cluster > 0))
  expect_true(lineclust(x[1:300, ], outliers = TRUE)$outliers)
  expect_equal(lineclust(x, sigma = 0.02)$sigma, rep(0.02, 3))
})

test_that("a column that is mostly noise does not hide the lines", {
  set.seed(16)
  rate <- rate_of(10, {
    scene <- segment_scene(three_lines, 150)
    scene$x <- scene$x %*% cbind(matrix(rnorm(8), 2), c(0.03, 0.02)) + rnorm(5 * 450, 0, 0.015)
    is_recovered(lineclust(scene$x), scene, slack = 4)
  })
  expect_gte(rate, 0.7)
})

test_that("parallel bands that fill the box are found", {
  set.seed(17)
  for (k in c(3, 6, 10)) {
    line <- rep(seq_len(k), each = 50)
    rate <- rate_of(10, {
      x <- runif(50 * k)
      fit <- suppressMessages(lineclust(cbind(x, line + (k > 3) * x + rnorm(50 * k, 0, 0.12))))
      is_recovered(fit, list(line = line))
    })
    # Ten bands that nearly fill the box are missed in about one draw of six.
    expect_gte(rate, if (k < 10) 0.8 else 0.5)
  }
})

test_that("a single floor along the axes is one plane, with no outliers", {
  set.seed(18)
  for (trial in 1:3) {
    fit <- lineclust(cbind(runif(600), runif(600), rnorm(600, 0, 0.01)), dim = 2)
    expect_identical(fit$size, 600L)
    expect_near(coef(fit), c(0, 0, 0), 0.005)
  }
})

test_that("codes for missing values are outliers, however many", {
  set.seed(19)
  x <- segment_scene(three_lines)$x
  fit <- lineclust(rbind(x, cbind(runif(30), 9999), cbind(-999, runif(12))), k = 3)
  expect_identical(which(fit$cluster == 0), 301:342)
})

test_that("exact points on a lattice have no noise, and an exact column gives the regression", {
  expect_lt(lineclust(cbind(0:10 * 10, 32 + 18 * 0:10))$sigma, 1e-5)
  fit <- lineclust(cars, k = 1, outliers = FALSE, sigma = c(0, 15))
  expect_near(coef(fit), coef(lm(dist ~ speed, cars)), 0.01)
})

test_that("a line with a gap is one line, and a small line is seen beside its crossing", {
  set.seed(20)
  expect_gte(rate_of(10, {
    pieces <- segment_scene(c(-1, -0.5, -0.6, -0.3, 0.2, 0.1, 1, 0.5), c(25, 50), outliers = 30)
    percent_wrong(lineclust(pieces$x)$cluster, pmin(pieces$line, 1)) <= 5
  }), 0.6)
  faint <- segment_scene(c(-1, -1, 1, 1, -0.2, -0.08, 0.2, 0.08), c(6000, 120), 0.01)
  expect_recovers(faint, slack = 1)
})

test_that("lines without any noise in three columns give a finite fit", {
  for (seed in c(4, 6, 11)) {
    set.seed(seed)
    t <- runif(150, -1, 1)
    line <- rep(1:2, 75)
    x <- cbind(t, c(1, -1)[line] * t, c(0.5, 2)[line] * t + line)
    expect_recovers(list(x = x, line = line), slack = 0)
    x[, 1] <- ifelse(runif(150) < 0.6, round(t * 4) / 4, t)
    expect_true(is.finite(logLik(suppressMessages(lineclust(x)))))
  }
})
