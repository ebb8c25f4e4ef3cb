visits <- function(gap) {
  d <- expand.grid(t = 0:4, id = paste0("s", 1:60))
  d$y <- rnorm(60)[d$id] + gap * d$t * (as.integer(d$id) > 40) + rnorm(300, 0, 0.5)
  d
}

test_that("groups are counted, and each has a row with its line", {
  skip_if_not_installed("generics")
  set.seed(1)
  d <- visits(3)
  d$y[2] <- NA
  fit <- lineclust(y ~ t | id, d, k = 2, random = ~1, outliers = FALSE)
  table <- generics::tidy(fit, by = "group")
  expect_identical(table$group, unique(d$id))
  expect_identical(table$line, rep(1:2, c(40, 20)))
  expect_identical(table$rows, rep(4:5, c(1, 59)))
  expect_output(print(fit), "groups +size.*\n +1 +40 +199 .*\n +2 +20 +100 ")
  expect_refusal(generics::tidy(lineclust(exact_corner()), by = "group"), "no groups")
})

test_that("the entropy and the mean posteriors are those of the groups", {
  set.seed(1)
  fit <- lineclust(y ~ t | id, visits(0.5), k = 2, random = ~1, outliers = FALSE)
  first <- seq(1, 300, by = 5)
  p <- predict(fit, type = "posterior")[first, ]
  found <- summary(fit)
  expect_equal(found$entropy, 1 + sum(p * log(p)) / (60 * log(2)))
  means <- rowsum(p, fit$cluster[first]) / tabulate(fit$cluster[first])
  expect_equal(found$posteriors, means, ignore_attr = TRUE)
  expect_output(print(found), "Mean probability.*Groups expected to be wrong: [0-9.]+ of 60")
})

test_that("the random effects of one class are nlme's", {
  skip_if_not_installed("nlme")
  set.seed(1)
  d <- visits(0)
  d$y <- d$y + rnorm(60, 0, 0.5)[d$id] * d$t
  known <- nlme::ranef(nlme::lme(y ~ t, d, ~ t | id, method = "ML"))
  own <- nlme::ranef(lineclust(y ~ t | id, d, k = 1, random = ~t, outliers = FALSE))
  expect_named(own, c("(Intercept)", "t"))
  expect_near(as.matrix(own[rownames(known), ]), as.matrix(known), 0.005)
  expect_refusal(nlme::ranef(regress(y ~ t | id, d, k = 1)), "no random effects")
})

test_that("a plot joins each group's points in the order of the predictor", {
  skip_if_not_installed("ggplot2")
  set.seed(1)
  d <- visits(3)[sample(300), ]
  fit <- regress(y ~ t | id, d, k = 2)
  traces <- ggplot2::layer_data(ggplot2::autoplot(fit), 2)
  expect_identical(unique(unname(split(traces$x, traces$group))), list(c(0, 1, 2, 3, 4)))
  expect_equal(sort(c(rowsum(traces$y, traces$group))), sort(c(rowsum(d$y, d$id))))
})
