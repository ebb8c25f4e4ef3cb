made_up <- function() {
  stable <- stability(lineclust(exact_corner()), times = 1)
  stable$times <- 100
  stable$k <- c(`1` = 0.25, `2` = 0.75)
  stable$line[] <- c(0.8, 0.5)
  stable$point <- rep(c(1, 0.95, 0.6), c(30, 10, 10))
  stable
}

test_that("the print has each k, each line's verdict, and the count of stable labels", {
  text <- capture.output(made_up())
  expect_true("Chosen k: 2 in 75%, 1 in 25%" %in% text)
  expect_match(toString(text), "0.80  stable, .*0.50  dissolves")
  expect_true("Labels that stay in 95% of refits: 40 of 50 (80%)" %in% text)
  expect_output(print(made_up(), share = 0.5), "50 of 50")
  expect_output(print(stability(lineclust(cars, k = 1), 2)), "k = 1 was given")
})

test_that("the plots mark unstable points, and name their axes", {
  stable <- made_up()
  expect_true("unstable" %in% text_drawn(plot(stable)))
  expect_false("unstable" %in% text_drawn(plot(stable, share = 0.5)))
  expect_true("Title" %in% text_drawn(plot(stable, "line", main = "Title")))
  expect_true("Share of refits" %in% text_drawn(plot(stable, "k")))
  expect_refusal(plot(stable, "lines"), "`which`")
  expect_refusal(plot(stability(lineclust(cars, k = 0), 2), "line"), "no line")
  expect_refusal(print(replace(stable, "point", 1)), "damaged")
})
