annotated <- function() {
  d <- lines_of(fan_of())
  d$w <- rep(1:3, 60)
  d$s <- runif(180, 0.02, 0.08)
  d$id <- rep(1:45, each = 4)
  d$class <- replace(rep(NA, 180), c(1, 61, 121), c("falling", "level", "rising"))
  d
}

test_that("a bad weight or error is refused by its row in the data, whatever the subset", {
  set.seed(1)
  d <- annotated()
  for (bad in c(-1, Inf, NA)) {
    d$v <- replace(d$w, 17, bad)
    where <- paste0("` is ", bad, " in row 17")
    expect_refusal(lineclust(y ~ a, d, weights = v, subset = 10:180), paste0("`weights", where))
    expect_refusal(lineclust(y ~ a, d, se = cbind(s, v), subset = 10:180), paste0("`se", where))
    expect_refusal(lineclust(d[c("a", "y")], se = d$v), paste0("`se", where))
  }
  expect_refusal(lineclust(y ~ a | v, d), "`group` is NA in row 17")
  expect_refusal(lineclust(y ~ a, d, labels = replace(z, 17, Inf)), "`labels` is Inf in row 17")
  expect_identical(lineclust(y ~ a, d, weights = v, subset = -17)$n, 179L)
})

test_that("a wrong size or type is refused by the argument's name", {
  set.seed(1)
  d <- annotated()
  for (name in c("weights", "se", "group", "labels")) {
    with_value <- function(value) do.call(lineclust, c(list(y ~ a, d), setNames(list(value), name)))
    expect_refusal(with_value(1:3), paste0("`", name, "` has 3 values.*180 rows"))
    expect_refusal(with_value(as.list(d$w)), paste0("`", name, "` must be"))
    expect_refusal(with_value("w"), "bare name")
  }
  expect_refusal(lineclust(y ~ a, d, weights = 0 * w), "0 in every complete row")
  expect_refusal(lineclust(y ~ a, d, weights = 1e14 * w), "Rescale")
  expect_refusal(lineclust(y ~ a, d, labels = a), "180 classes in 180 rows")
  expect_refusal(lineclust(y ~ a, d, k = 2, labels = class), "3 classes")
  expect_refusal(lineclust(y ~ a | id, d, labels = w), "Rows 1 and 2 are in one `group`")
})

test_that("the columns of se go by name, or else by position", {
  set.seed(1)
  d <- annotated()
  coef_with <- function(errors) coef(lineclust(y ~ a, d, k = 3, se = errors))
  expect_identical(coef_with(data.frame(y = d$s, a = 0)), coef_with(cbind(0, d$s)))
  expect_equal(coef_with(d$s), coef_with(cbind(0, d$s)))
  expect_identical(coef_with(0.05), coef_with(rep(0.05, 180)))
  expect_refusal(coef_with(cbind(y = d$s, x = 0)), "`se` has the columns `y`, `x`")
  expect_refusal(coef_with(cbind(d$s, d$s, d$s)), "`se` has 3 columns")
  expect_refusal(regress(y ~ a, d, se = cbind(d$s, d$s)), "takes as exact")
})

test_that("what is known follows subset and na.action, as in lm()", {
  set.seed(1)
  d <- annotated()
  d$y[3] <- NA
  d$w[8] <- NA
  d$s[70] <- NA
  d$id[130] <- NA
  fit <- lineclust(y ~ a | id, d,
    weights = w, se = s, labels = class, subset = a > 1.1 | z == 1, na.action = na.omit
  )
  rows <- setdiff(which(d$a > 1.1 | d$z == 1), c(3, 8, 70, 130))
  by_hand <- with(d[rows, ], {
    lineclust(cbind(a, y), weights = w, se = s, group = id, labels = class)
  })
  expect_identical(fit$rows, rows)
  expect_identical(coef(fit), coef(by_hand))
  kept <- update(fit, subset = NULL, na.action = na.exclude)
  expect_identical(which(is.na(kept$cluster)), c(3L, 8L, 70L, 130L))
  expect_refusal(update(fit, na.action = na.fail), "missing values")
})

test_that("a dot leaves out the columns that say what is known", {
  set.seed(1)
  d <- annotated()[-3]
  fit <- lineclust(y ~ ., d, weights = w, se = s, group = id, labels = class)
  expect_identical(colnames(fit$points), c("a", "y"))
})

test_that("a row of weight 0 needs no error or group", {
  set.seed(1)
  d <- annotated()
  d[5, c("w", "s", "id")] <- list(0, NA, NA)
  fit <- lineclust(y ~ a | id, d, weights = w, se = s)
  expect_identical(coef(fit), coef(update(fit, subset = -5)))
})

test_that("shares are weights with a mean of 1", {
  set.seed(1)
  d <- annotated()
  expect_equal(weights(lineclust(y ~ a, d, weights = w / sum(w))), d$w / 2)
})

test_that("classes keep a factor's order, and a blank is unknown", {
  set.seed(1)
  d <- annotated()
  names_with <- function(known) rownames(coef(lineclust(y ~ a, d, k = 3, labels = known)))
  blanks <- replace(d$class, is.na(d$class), "")
  expect_identical(names_with(blanks), c("falling", "level", "rising"))
  order <- c("rising", "unused", "falling", "level")
  expect_identical(names_with(factor(d$class, order)), order[-2])
  expect_identical(names_with(rep(NA, 180)), c("1", "2", "3"))
})
