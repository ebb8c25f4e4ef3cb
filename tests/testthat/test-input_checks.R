test_that("every export refuses an unknown argument by name", {
  for (name in getNamespaceExports("lineclust")) {
    expect_refusal(do.call(name, list(cars, not_an_argument = 1)), "not_an_argument")
  }
})

test_that("every export meets a first argument of the wrong kind with a lineclust_error", {
  # A layer's first argument is optional.
  for (name in setdiff(getNamespaceExports("lineclust"), "geom_lineclust")) {
    expect_refusal(do.call(name, list()), "`")
    for (value in list(NULL, NA, list(1, "a"), sum, new.env())) {
      expect_refusal(do.call(name, list(value)), "`")
    }
  }
})
