source(file.path("..", "..", ".ci", "layers.R"), local = TRUE)

# Each argument is named for a file of the core, and holds what that file includes.
faults_of <- function(...) {
  src <- withr::local_tempdir()
  files <- list(...)
  for (name in names(files)) {
    path <- file.path(src, "core", name)
    dir.create(dirname(path), recursive = TRUE, showWarnings = FALSE)
    writeLines(c("#include <vector>", sprintf("#include \"%s\"", files[[name]])), path)
  }
  layer_faults(src)
}

test_that("a file may include from its own folder and from lower levels", {
  faults <- faults_of(
    "fit.cpp" = c("core/fit.h", "core/score/a.h"), "score/a.h" = "core/support/b.h",
    "support/b.cpp" = c("core/support/b.h", "core/support/c.h")
  )
  expect_equal(faults, character())
})

test_that("an include from a higher level or from a peer is a fault", {
  expect_match(faults_of("model/a.h" = "core/estimate/b.h"), "model/a.h includes .*lower level")
  expect_match(faults_of("score/a.h" = "core/fit.h"), "lower level")
  expect_match(faults_of("paper/a.h" = "core/baselines/b.h"), "lower level")
})

test_that("an unknown folder or a path from elsewhere is a fault", {
  expect_match(faults_of("extra/a.h" = "core/support/b.h"), "core/extra/ has no level")
  expect_match(faults_of("model/a.h" = "../search/b.h"), "no path from core/")
})

test_that("a cycle is found through .cpp files, and only its own includes are named", {
  faults <- faults_of(
    "model/a.cpp" = "core/model/b.h", "model/b.h" = c("core/model/c.h", "core/support/e.h"),
    "model/c.cpp" = c("core/model/c.h", "core/model/a.h"), "model/d.h" = "core/model/a.h",
    "model/b.cpp" = "core/model/b.h"
  )
  expect_equal(sub(" .*", "", faults), paste0("core/model/", c("a.cpp", "b.h", "c.cpp")))
})

test_that("a header that serves one .cpp alone may use that file's own header", {
  faults <- faults_of(
    "model/a.cpp" = c("core/model/a.h", "core/model/inner.h"), "model/inner.h" = "core/model/a.h"
  )
  expect_equal(faults, character())
  expect_length(faults_of("model/a.h" = "core/model/b.h", "model/b.h" = "core/model/a.h"), 2)
})
