test_that("a global is not sent for a local, an argument or a variable of an enclosing frame", {
  skip_if_not_installed("future")
  local_workspace(own = 1, enclosed = 2, points = 3, wanted = 4)
  method <- at_prompt(local({
    enclosed <- 5
    function(points) {
      own <- lm(points[, 2] ~ points[, 1])
      residuals(own) > enclosed + wanted
    }
  }))
  needs <- method_needs(list(method))
  expect_identical(needs$globals, list(wanted = 4))
  expect_identical(needs$packages, "stats")
})

test_that("globals are found through lists, environments, frames and cycles", {
  skip_if_not_installed("future")
  box <- new.env()
  box$self <- box
  box$f <- at_prompt(function() second)
  local_workspace(
    steps = list(list(at_prompt(function() first + steps[[2]]$f())), box), first = 1, second = 2,
    third = 3, unused = 4
  )
  make <- at_prompt(function(helper, absent) function(x) steps[[1]][[1]]() + helper(absent))
  needs <- method_needs(list("oracle", make(at_prompt(function(value) third))))
  expect_setequal(names(needs$globals), c("steps", "first", "second", "third"))
})

test_that("the workspace's S3 methods are sent with what they use, and no other dotted name", {
  skip_if_not_installed("future")
  local_workspace(
    as.integer.side = at_prompt(function(x, ...) cut_at), cut_at = 0,
    lineclust_test.helper = identity, mean.value = 1
  )
  expect_setequal(names(method_needs(list(identity))$globals), c("as.integer.side", "cut_at"))
  expect_length(method_needs(list("oracle"))$globals, 0)
})
