test_that("a plot names its axes, lines and marks, and leaves out a wild point", {
  set.seed(1)
  fit <- lineclust(rbind(known_cross(0.1), c(9999, 0), NA), k = 2)
  text <- text_drawn({
    plot(fit, main = "Title")
    expect_lt(par("usr")[2], 4)
  })
  wanted <- c("x", "y", "Title", "line 2", "doubtful", "outlier", "1 wild point beyond the axes")
  expect_identical(setdiff(wanted, text), character())
})

test_that("no picture moves the random stream or changes par()", {
  set.seed(1)
  fit <- lineclust(cbind(known_cross(), z = rnorm(200, 0, 0.03)), k = 2)
  stream <- .Random.seed
  text_drawn({
    par(mfrow = c(1, 2), cex = 0.9, mar = c(4, 4, 2, 2))
    settings <- c("mfrow", "cex", "mar", "oma", "xpd", "las", "pty", "mgp")
    before <- par(settings)
    for (which in c("pairs", "projection", "criterion", "similarity", "embedding")) {
      plot(fit, which, max_points = 50)
      expect_identical(par(settings), before)
    }
  })
  expect_identical(.Random.seed, stream)
})

test_that("more columns give pairs, and then a projection", {
  set.seed(1)
  flats <- text_drawn(plot(lineclust(plane_and_line(), dim = 2:1)))
  expect_identical(setdiff(c("V1", "V2", "V3", "flat 2"), flats), character())
  fit <- lineclust(along_segment(50, 1:9, -(9:1), 0.1), k = 1)
  expect_true("Principal component 2" %in% text_drawn(plot(fit)))
  expect_true("V9" %in% text_drawn(plot(fit, columns = c(1, 9))))
  expect_refusal(plot(fit, "pairs"), "up to 8")
})

test_that("dates are labelled as dates", {
  set.seed(1)
  d <- transform(known_cross(), x = as.Date("2020-01-01") + 730 * x)
  expect_true("2022" %in% text_drawn(plot(lineclust(d, k = 2))))
})

test_that("fits with no line, no noise or extreme units are drawn quietly", {
  for (unit in c(1e-150, 1, 1e150)) {
    for (k in c(0, 2)) {
      fit <- lineclust(exact_corner() * unit, k = k)
      expect_silent(text_drawn(for (which in single_pictures) plot(fit, which)))
    }
  }
})

test_that("bad arguments are refused before anything is drawn", {
  set.seed(1)
  fit <- lineclust(known_planes(), k = 2, dim = 2)
  expect_refusal(plot(fit, "similarity"), "has planes")
  expect_refusal(plot(fit, colums = 1:2), "Did you mean `columns`")
  expect_refusal(plot(fit, columns = c("a", "z")), "`columns` must")
  expect_refusal(plot(fit, col = "no such colour"), "`col`")
  expect_refusal(plot(fit, xlim = 0:1), "single panel")
})

test_that("a pairs plot leaves a layout by columns, and mex, as they were", {
  set.seed(1)
  fit <- lineclust(plane_and_line(), dim = 2:1)
  text_drawn({
    par(mfcol = c(2, 2))
    par(mex = 0.7)
    before <- par(c("mex", "mar", "mai", "cex"))
    plot(fit)
    expect_equal(par(names(before)), before)
    plot(1)
    expect_identical(par("mfg"), c(2L, 1L, 2L, 2L))
  })
})

test_that("a pairs plot obeys the arguments for titles and axes", {
  set.seed(1)
  fit <- lineclust(plane_and_line(), dim = 2:1)
  ticks <- function(...) sum(grepl("^[0-9.]+$", text_drawn(plot(fit, ...))))
  expect_lt(ticks(xaxt = "n"), ticks())
  expect_equal(ticks(xaxt = "n", yaxt = "n"), 0)
  expect_equal(ticks(axes = FALSE), 0)
  styles <- list(
    cex.main = 3, col.main = "red", font.main = 3, cex.axis = 0.5, col.axis = "red", las = 1,
    cex.lab = 2, col.lab = "red", bty = "n", tcl = 1, xaxs = "i", family = "serif", ann = FALSE
  )
  plain <- page_drawn(plot(fit, main = "Title"))
  for (name in names(styles)) {
    styled <- page_drawn(do.call(plot, c(list(fit, main = "Title"), styles[name])))
    expect_false(identical(styled, plain), label = name)
  }
})

test_that("pch gives each cluster, or each row, its symbol", {
  fit <- lineclust(exact_corner(), k = 2)
  count <- function(pch) c(table(text_drawn(plot(fit, pch = pch, legend = FALSE)))[c("a", "b")])
  expect_equal(count(c("a", "b")), c(a = 30, b = 20))
  expect_equal(count(rep(c("a", "b"), c(5, 45))), c(a = 5, b = 45))
  expect_refusal(plot(fit, pch = "ab"), "`pch` must")
})
