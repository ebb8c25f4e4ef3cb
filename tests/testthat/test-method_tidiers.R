skip_if_not_installed("generics")

test_that("tidy has one row per line, with intervals on request", {
  set.seed(1)
  fit <- lineclust(known_cross(), k = 2)
  lines <- generics::tidy(fit, conf.int = TRUE)
  expect_near(lines$slope, c(2, -1), 0.03)
  expect_near(lines$proportion, c(0.6, 0.4), 0.02)
  expect_equal(cbind(lines$conf.low.slope, lines$conf.high.slope), unname(confint(fit, "slope")))
  expect_identical(names(generics::tidy(update(fit, k = 0), conf.int = TRUE)), names(lines))
})

test_that("tidy keeps a predictor called size apart, and describes any flat", {
  set.seed(1)
  d <- stats::setNames(known_planes(), c("size", "b", "y"))
  expect_near(generics::tidy(lineclust(y ~ ., d, k = 2))$slope.size, c(2, -1), 0.02)
  expect_equal(generics::tidy(lineclust(plane_and_line(), dim = 2:1))$dim, 2:1)
})

test_that("augment keeps the rows and columns that it is given", {
  set.seed(1)
  fit <- lineclust(y ~ x, known_cross(), k = 2)
  new <- data.frame(id = c("a", "b", "c"), x = c(2.5, 50, NA), y = c(1.55, 0, 1))
  table <- generics::augment(fit, newdata = new)
  expect_identical(table[1:3], new)
  expect_identical(table$.cluster, factor(c(2, 0, NA), 0:2))
  expect_near(unlist(table[1, c(".fitted", ".resid", ".distance")]), c(1.5, 0.05, 0.035), 0.02)
  expect_identical(nrow(generics::augment(fit)), 200L)
  expect_refusal(generics::augment(fit, new, new), "not both")
})

test_that("glance counts lines, outliers and complete rows", {
  set.seed(1)
  row <- generics::glance(lineclust(rbind(known_cross(), c(50, 0), NA), k = 2))
  expect_equal(unlist(row[c("k", "outliers", "nobs")]), c(k = 2, outliers = 1, nobs = 201))
})

test_that("the tidiers let pass arguments that are meant for other methods", {
  fit <- lineclust(exact_corner(), k = 2)
  for (verb in list(generics::tidy, generics::augment, generics::glance)) {
    expect_identical(verb(fit, exponentiate = FALSE, se_fit = TRUE), verb(fit))
  }
})

test_that("tidy by term has lm()'s table for one regression", {
  known <- lm(Volume ~ Girth + Height, trees)
  fit <- regress(formula(known), trees, k = 1, outliers = FALSE)
  table <- generics::tidy(fit, conf.int = TRUE, by = "term")
  expect_identical(table[1:2], data.frame(line = 1L, term = c("intercept", "Girth", "Height")))
  expected <- cbind(coef(summary(known)), confint(known))
  expect_equal(as.matrix(table[-(1:2)]), expected, tolerance = 1e-4, ignore_attr = TRUE)
  expect_named(table[-(1:2)], c(
    "estimate", "std.error", "statistic", "p.value", "conf.low", "conf.high"
  ))
})

test_that("tidy by term has a row per line and coefficient, and no test of a fixed one", {
  set.seed(1)
  fit <- lineclust(y ~ x, known_cross(), k = 2)
  table <- generics::tidy(fit, by = "term")
  expect_identical(table$line, c(1L, 1L, 2L, 2L))
  expect_near(table$estimate, c(1, 2, 4, -1), 0.05)
  expect_named(generics::tidy(update(fit, k = 0), by = "term"), names(table))
  origin <- generics::tidy(regress(dist ~ speed - 1, cars, k = 1, outliers = FALSE), by = "term")
  expect_identical(is.na(origin$p.value), c(TRUE, FALSE))
  in_space <- lineclust(plane_and_line(), dim = 2:1)
  expect_refusal(generics::tidy(in_space, by = "term"), "one equation")
})

test_that("glance keeps the doubts", {
  set.seed(1)
  fit <- lineclust(known_cross(), k = 1, outliers = FALSE)
  row <- generics::glance(fit)
  expect_identical(row$probability, fit$criterion$probability[fit$criterion$k == 1])
  expect_match(row$cautions, "was held to 1")
  expect_identical(row$entropy, NA_real_)
})

test_that("tidy gives the log odds of membership", {
  set.seed(1)
  fit <- regress(y ~ x, transform(known_cross(), w = rnorm(200)), k = 2, membership = ~w)
  table <- generics::tidy(fit, conf.int = TRUE, by = "membership")
  expect_identical(table[1:2], data.frame(line = 2L, term = c("intercept", "w")))
  expect_equal(table$estimate, unname(coef(fit, "membership")[2, ]))
  expect_equal(table$conf.low, unname(confint(fit, "membership")[, 1]))
  expect_refusal(generics::tidy(lineclust(exact_corner()), by = "membership"), "no covariates")
})

test_that("a variable called .cluster keeps its values", {
  set.seed(1)
  d <- stats::setNames(known_cross(), c(".cluster", "y"))
  fit <- regress(y ~ .cluster, d, k = 2)
  for (table in list(generics::augment(fit, d), simulate(fit)[[1]])) {
    expect_identical(table$.cluster, d$.cluster)
    expect_true(all(table$.cluster.1 %in% 0:2))
  }
})
