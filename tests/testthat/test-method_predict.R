test_that("points get the line that they lie on, 0 if none, and NA if incomplete", {
  set.seed(1)
  fit <- lineclust(known_cross(), k = 2)
  new <- data.frame(x = c(0.25, 2.5, 50, NA), y = c(1.5, 1.5, 0, 1))
  expect_identical(predict(fit, new), c(1L, 2L, 0L, NA))
  expected <- rbind(diag(3), NA)
  expect_equal(unname(predict(fit, new, "posterior")), expected, tolerance = 1e-3)
  expect_identical(predict(fit), fit$cluster)
  expect_identical(dim(predict(fit, new[0, ], "distance")), c(0L, 2L))
})

test_that("the posterior has an outlier column unless outliers were ruled out", {
  set.seed(1)
  d <- known_cross()
  columns <- function(...) colnames(predict(lineclust(d, ...), type = "posterior"))
  expect_identical(columns(k = 2), c("1", "2", "outlier"))
  expect_identical(columns(k = 2, outliers = FALSE), c("1", "2"))
  expect_identical(columns(k = 0), "outlier")
})

test_that("distances are Euclidean at any scale", {
  for (unit in c(1, 1e-150, 1e150)) {
    fit <- lineclust(exact_corner() * unit, k = 2)
    expect_near(predict(fit, cbind(5, 10) * unit, "distance") / unit, c(7, 4), 1e-8)
  }
})

test_that("a distance along a tiny column survives beside a huge one", {
  set.seed(1)
  fit <- lineclust(transform(known_cross(), x = x * 1e150, y = y * 1e-150), k = 2)
  expect_near(predict(fit, cbind(2e150, 0), "distance") * 1e150, c(5, 2), 0.05)
})

test_that("distances are right for flats of mixed dimension and a constant column", {
  set.seed(1)
  fit <- lineclust(cbind(plane_and_line(), 7), dim = c(2, 1))
  expect_near(predict(fit, cbind(1, 0, 1, 8), "distance"), sqrt(c(2, 5 / 3)), 0.02)
  expect_identical(predict(fit), fit$cluster)
})

test_that("bad arguments are refused", {
  fit <- lineclust(exact_corner(), k = 2)
  expect_refusal(predict(fit, new_data = exact_corner()), "Did you mean `newdata`")
  expect_refusal(predict(fit, type = "class"), "`type` must be one of")
})

test_that("workers in other processes label parts as one process labels the whole", {
  skip_if_not_installed("future")
  skip_if(isNamespaceLoaded("pkgload") && !dir.exists(system.file("Meta", package = "lineclust")))
  set.seed(1)
  d <- known_planes()
  doubled <- function(value) 2 * value
  fit <- lineclust(doubled(y) ~ a + b, d, k = 2, subset = seq(1, 250, by = 2))
  before <- future::plan(future::multisession, workers = 2)
  on.exit(future::plan(before))
  jobs <- lapply(split(d, rep(1:2, each = 125)), function(part) {
    future::future(
      list(process = Sys.getpid(), cluster = predict(fit, part, threads = 1)),
      packages = "lineclust"
    )
  })
  results <- future::value(jobs)
  cluster <- unlist(lapply(results, `[[`, "cluster"), use.names = FALSE)
  expect_false(Sys.getpid() %in% vapply(results, `[[`, integer(1), "process"))
  expect_identical(cluster, predict(fit, d))
  expect_lt(percent_wrong(cluster, rep(1:2, c(150, 100))), 5)
})

test_that("one regression predicts the response as lm() does, offset and all", {
  model <- Volume ~ Girth + offset(Height / 2)
  fit <- lineclust(model, trees, k = 1, outliers = FALSE)
  new <- data.frame(Girth = c(10, 15), Height = c(60, 90))
  expected <- unname(predict(lm(model, trees), new))
  expect_equal(c(predict(fit, new, "response")), expected, tolerance = 1e-6)
})
