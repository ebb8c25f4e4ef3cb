set.seed(1)

test_that("print() gives the lines, the breaks and the noise", {
  nile <- lineclust(flow ~ 1, data.frame(year = 1871:1970, flow = c(Nile)), along = ~year)
  text <- paste(capture.output(nile), collapse = " ")
  expect_match(text, "2 levels along year in 100 points")
  expect_match(text, paste("28  flow =", signif(mean(Nile[1:28]), 4)))
  expect_match(text, "1|2 1898.5", fixed = TRUE)
  wide <- serial_noise(2000) * seq(1, 4, length.out = 2000)
  expect_output(print(along_x(hockey_stick(2000, wide))), "widens along x.*serially correlated")
  stepped <- rnorm(400, 0, rep(c(0.01, 1), each = 200))
  expect_output(print(along_x(hockey_stick(400, stepped))), "steps from 0.0")
  expect_output(print(along_x(hockey_stick(2000, rt(2000, 3)))), "heavy tails")
})

test_that("what spoils a broken line gets a caution", {
  x <- 1:300
  cautions <- function(y, formula = y ~ x, ...) {
    summary(along_x(data.frame(x, y), formula = formula, ...))$cautions
  }
  expect_caution(cautions(rnbinom(300, 2, mu = 30), family = poisson, k = 1), "overdispersed")
  expect_caution(cautions(serial_noise(300, 0.8), family = gaussian, k = 1), "serially")
  expect_caution(cautions((x > 150) * rpois(300, 20), y ~ 1, family = poisson), "1 is at the edge")
  expect_caution(cautions((x / 30)^2 + rnorm(300), k = 2), "smooth curve")
  expect_caution(cautions(cumsum(cumsum(rnorm(300))), k = 1), "random walk")
  expect_caution(cautions(pmax(x - 150, 0) + rnorm(300), k = 1), "held to 1")
  expect_caution(cautions(rep(0:1, 150)), "binomial")
  expect_caution(cautions(rep(c(-1, 1), 150), k = 2, family = gaussian), "almost anywhere")
  expect_gte(rate_of(30, length(summary(along_x(hockey_stick()))$cautions) == 0), 0.7)
})
