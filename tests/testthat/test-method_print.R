test_that("each line is an equation in the user's names, with its size and noise", {
  set.seed(1)
  d <- stats::setNames(rbind(known_cross(0.002), NA, c(50, 0)), c("dose", "body mass"))
  text <- capture.output(print(lineclust(d, k = 2), digits = 1))
  expect_identical(text[1], "2 lines in 201 points, with 1 outlier (1 incomplete row not used)")
  expect_match(text[4], "1 +12[01] +0.002 +body mass = 1 \\+ 2 dose$")
  expect_match(text[5], "body mass = 4 - 1 dose$")
})

test_that("a vertical line is solved for x", {
  expect_output(print(lineclust(exact_corner(), k = 2)), "y = 3\n.*x = 1$")
})

test_that("a line in space takes an equation for each other column", {
  set.seed(1)
  fit <- lineclust(cbind(7, along_segment(50, c(0, 1, 5), c(1, 3, 2), 1e-4)), k = 1)
  expect_output(print(fit, digits = 2), "V1 = 7\n +V3 = 1 \\+ 2 V2\n +V4 = 5 - 3 V2")
})

test_that("a fit prints within a list, and refuses a misspelt argument", {
  fit <- lineclust(exact_corner(), k = 0)
  expect_output(print(list(fit), quote = FALSE), "No line in 50 points")
  expect_output(print(list(fit), digits = NULL), "No line in 50 points")
  expect_refusal(print(fit, digts = 2), "Did you mean `digits`")
})

test_that("a fit of many lines prints on a screen, and its summary on two", {
  set.seed(1)
  corners <- as.matrix(expand.grid(1:8, 1:8)) * 3
  x <- do.call(rbind, lapply(1:64, function(j) {
    along_segment(25, corners[j, ], corners[j, ] + c(cos(j), sin(j)), 0.005)
  }))
  fit <- lineclust(x, k = 64)
  text <- capture.output(fit)
  expect_true("and 44 more: see coef()" %in% text)
  expect_lte(length(text), 32)
  expect_lte(length(capture.output(summary(fit))), 100)
  expect_lte(length(text_drawn(plot(fit))), 20)
})

test_that("with a response, the noise is printed in its units", {
  printed <- function(fit) as.double(strsplit(trimws(capture.output(fit)[4]), " +")[[1]][3])
  set.seed(1)
  d <- data.frame(x = runif(500), a = 0)
  d$a <- d$x + rnorm(500, 0, 0.001)
  d$y <- 100 * d$x + rnorm(500, 0, 0.1)
  fit <- lineclust(y ~ x, d, k = 1, outliers = FALSE)
  expect_near(printed(fit) / sigma(lm(y ~ x, d)), 1, 0.03)
  expect_near(fit$sigma / prcomp(d[c("x", "y")])$sdev[2], 1, 0.03)
  expect_output(print(fit), "units of y")
  in_space <- lineclust(y ~ x + a, d, k = 1, outliers = FALSE, dim = 1)
  expect_near(printed(in_space) / sigma(lm(y ~ x, d)), 1, 0.1)
})

test_that("a vertical line under a formula is named, beside the way to regressions", {
  fit <- lineclust(y ~ x, exact_corner(), k = 2)
  expect_output(print(fit), "Line 2 is vertical.*noise = \"response\"")
  expect_output(print(update(fit, k = 0)), "noise = \"response\"")
})

test_that("a steep line is solved for the response, unless it could be vertical", {
  set.seed(1)
  strain <- c(runif(60, 0, 0.002), runif(90, 0.01, 0.3))
  stress <- pmin(2e5 * strain, 400 + 300 * strain) + rnorm(150)
  text <- capture.output(lineclust(stress ~ strain, k = 2))
  expect_length(grep("stress = ", text), 2)
  strain[1:60] <- rnorm(60, 0, 1e-4)
  expect_output(print(lineclust(stress ~ strain, k = 2)), "strain = .*cannot predict")
})

test_that("a constant response is a level line", {
  d <- data.frame(x = 1:50, y = 3)
  for (fit in list(regress(y ~ x, d), lineclust(y ~ x, d))) {
    expect_near(coef(fit), c(3, 0), 1e-9)
    expect_output(print(summary(fit)), "y = 3\n")
  }
})
