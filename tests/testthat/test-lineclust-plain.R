# Scenes whose answer anyone sees, though it is fine beside the whole plot, exact, or beset by gross
# errors. Each test asserts a rate.

k_of <- function(x, ...) suppressMessages(lineclust(x, ...))$k

on_path <- function(corners, share) {
  points <- c(outer(1 - share, head(corners, -1)) + outer(share, corners[-1]))
  cbind(Re(points), Im(points))
}

test_that("the lines of a slim bundle are found, also beside another line and in three columns", {
  set.seed(1)
  expect_gte(rate_of(12, {
    k <- 4 + draw %% 4
    x <- runif(70 * k)
    offset <- 0.01 * (seq_len(k) + rnorm(x, 0, 0.08))
    t <- runif(100)
    switch(draw %% 3 + 1,
      k_of(cbind(x, x + offset), noise = "response") == k,
      k_of(rbind(cbind(x, x + offset), cbind(t, 1 - t + rnorm(t, 0, 0.005)))) == k + 1,
      k_of(cbind(x, x + offset, rnorm(x, 0, 0.001) - x)) == k
    )
  }), 0.75)
})

test_that("parallel regressions on many predictors are found", {
  set.seed(2)
  expect_gte(rate_of(6, {
    x <- matrix(rnorm(3000), 500)
    k_of(cbind(x, 5 * rowSums(x) + 1:5 + rnorm(500, 0, 0.06)), noise = "response") == 5
  }), 2 / 3)
})

test_that("each step of a staircase is a line, also when it is turned into three columns", {
  set.seed(3)
  for (p in 2:3) {
    expect_gte(rate_of(12, {
      pairs <- 4 + draw %% 6
      x <- on_path(cumsum(c(0, rep(c(1, 1i), pairs))), runif(50))
      if (p == 3) x <- cbind(x, 0) %*% qr.Q(qr(matrix(rnorm(9), 3)))
      k_of(x + rnorm(x, 0, 0.01)) == 2 * pairs
    }), 0.75)
  }
})

test_that("a staircase is found whose steps are uneven, so that its residuals look normal", {
  set.seed(3)
  expect_gte(rate_of(20, {
    x <- on_path(cumsum(c(0, rep(c(1, 1i), 7) * exp(rnorm(14, 0, 0.3)))), runif(40))
    k_of(x + rnorm(x, 0, 0.01)) == 14
  }), 0.8)
})

test_that("no noise at all gives no worse an answer than a little", {
  set.seed(4)
  expect_gte(rate_of(10, {
    sides <- 4 + draw %% 5
    k_of(on_path(exp(1i * (2 * pi * 0:sides / sides + runif(1))), 1:20 / 21)) == sides
  }), 0.8)
  expect_gte(rate_of(10, {
    k <- 2 + draw %% 4
    k_of(cbind(seq_len(6 + draw), c(outer(seq_len(6 + draw), seq_len(k))))) == k
  }), 0.8)
  expect_gte(rate_of(6, {
    k_of(cbind(runif(120), c(0.37, 1, 4.12, 5.3)), noise = "response") == 4
  }), 0.8)
})

test_that("a response that is rounded on another scale is one regression", {
  set.seed(5)
  expect_gte(rate_of(6, {
    x <- runif(300)
    y <- pmin(pmax(round(1 + 5 * x + rnorm(x, 0, 0.6)), 1), 6)
    k_of(cbind(x, log(y)), noise = "response") == 1
  }), 2 / 3)
})

test_that("points that were each measured many times make no further lines or planes", {
  set.seed(6)
  repeated <- function(points, times) {
    points <- points[rep(seq_len(nrow(points)), times), ]
    points + rnorm(points, 0, 1e-4)
  }
  expect_gte(rate_of(20, {
    x <- runif(20 + draw)
    y <- x + rnorm(x, 0, 0.01)
    w <- runif(x)
    switch(draw %% 4 + 1,
      k_of(repeated(cbind(x, y), 20)) == 1,
      k_of(repeated(cbind(x, y), 5), noise = "response") == 1,
      k_of(repeated(rbind(cbind(x, y), cbind(w, 1 - w + rnorm(w, 0, 0.01))), 10)) == 2,
      k_of(repeated(cbind(x, w, y + w), 10), dim = 2) == 1
    )
  }), 0.8)

  # The search sees about one row for each point, and the estimates use all.
  points <- repeated(cbind(x = 1:12, y = 1:12 + rnorm(12, 0, 0.1)), 15)
  fit <- lineclust(points, k = 1, noise = "response", outliers = FALSE)
  expect_lte(fit$searched, 14)
  expect_equal(fit$size, 180)
  expect_near(coef(fit)[, "slope"], coef(lm(points[, 2] ~ points[, 1]))[[2]], 0.01)
})

test_that("short dashes, and lines at a few set levels, are not taken for repeated points", {
  set.seed(12)
  at <- c(outer(1:3, 1i * 1:3, `+`))
  dashes <- rep(at, each = 20) + 0.03 * c(outer(runif(20, -1, 1), exp(1i * runif(9, 0, pi))))
  expect_equal(lineclust(cbind(Re(dashes), Im(dashes)) + rnorm(360, 0, 3e-4))$searched, 180)
  design <- expand.grid(x = 1:4, line = 1:3, run = 1:8)
  y <- design$x * design$line + rnorm(96, 0, 0.01)
  expect_equal(lineclust(cbind(design$x, y), noise = "response")$searched, 96)
})

test_that("gross errors are outliers, even of a line with heavy tails", {
  set.seed(7)
  x <- runif(1000, 1, 10)
  noise <- c(rep(c(-3, 3), 5), 0.1 * rt(990, 4))
  fit <- lineclust(cbind(x, y = 5 * x + noise), k = 1, noise = "response")
  expect_equal(fit$cluster[1:10], integer(10))
  expect_lt(mean(fit$cluster[-(1:10)] == 0), 0.02)
  expect_near(rowSums(predict(fit, type = "posterior")), rep(1, 1000), 1e-9)
  expect_true(all(update(fit, outliers = FALSE)$cluster == 1))
})

test_that("a pile of equal rows leaves the lines as a few such rows would", {
  set.seed(8)
  for (n in c(100, 7000)) {
    x <- runif(n, -1, 1)
    v <- cbind(x, abs(x) + rnorm(n, 0, 0.01))
    stray <- lineclust(rbind(v, matrix(c(0, 0.7), 10 * n, 2, TRUE)), k = 2)
    expect_gt(mean(stray$cluster[seq_len(n)] > 0), 0.93)
    idle <- lineclust(rbind(v, matrix(0.5, 10 * n, 2)), k = 2, noise = "response")
    expect_near(sigma(idle) / 0.01, c(1, 1), 0.5)
  }
})

test_that("a given k gives k lines that hold points", {
  set.seed(9)
  clouds <- list(expand.grid(1:20, 1:40), matrix(runif(600), 300), cbind(runif(200), 1:4), cars)
  for (x in clouds) {
    for (k in c(1, 2, 4)) {
      for (noise in c("all", "response")) {
        fit <- lineclust(x, k = k, noise = noise)
        expect_length(fit$size, k)
        expect_gt(min(fit$size), 0)
      }
    }
  }
  expect_gt(lineclust(clouds[[1]], k = 1)$size, 0.9 * 800)
  expect_gte(rate_of(6, {
    k <- 3 + draw %% 3
    min(lineclust(cbind(runif(60 * k), seq_len(k)), k = k)$size) > 50
  }), 0.8)
})

test_that("no gap along a line exceeds max_gap, in any units", {
  set.seed(10)
  for (draw in 1:15) {
    x <- runif(50, 0, 10)
    points <- cbind(x, y = (x * c(1, -2) + rnorm(50, 0, 0.3)) * 3^(draw %% 3 - 1))
    fit <- suppressMessages(lineclust(points, max_gap = 1.5))
    gaps <- lapply(seq_len(fit$k), function(j) {
      diff(sort(points[fit$cluster == j, , drop = FALSE] %*% fit$basis[[j]]))
    })
    expect_lte(max(0, unlist(gaps)), 1.5)
  }
})

test_that("overwhelming evidence for two classes of subjects leaves one class no chance", {
  set.seed(11)
  expect_gte(rate_of(5, {
    d <- expand.grid(t = 1:6, id = 1:150)
    d$y <- rnorm(150, 0, 3)[d$id] + (d$id > 60) * 2 * d$t + rnorm(900)
    with(lineclust(y ~ t | id, d, random = ~1)$criterion, sum(probability[k == 1])) < 0.02
  }), 0.8)
})
