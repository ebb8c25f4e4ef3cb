set.seed(1)

test_that("an equation names the link, the mean and any offset", {
  known <- signif(coef(glm(breaks ~ 1, poisson, warpbreaks)), 4)
  text <- capture.output(count_lines(breaks ~ 1, warpbreaks, k = 1))
  expect_match(text[1], "1 Poisson level in 54 points")
  expect_match(text, paste("log(mean breaks) =", known), fixed = TRUE, all = FALSE)
  expect_false(any(grepl("noise|BIC|whole numbers", text)))

  d <- transform(two_classes(50), side = factor(w > 0, labels = c("left", "right")))
  expect_output(print(count_lines(events ~ x + offset(log(years)), d)), "events\\) - offset.*BIC")
  side <- function(formula) print(lineclust(formula, d, k = 1, family = binomial("probit")))
  expect_output(side(cbind(hits, n - hits) ~ x), "probit(chance of hits) =", fixed = TRUE)
  expect_output(side(side ~ x), "chance of side = right", fixed = TRUE)
  expect_output(print(lineclust(level ~ x, d, k = 1, family = gaussian)), "noise.*level = ")
})
