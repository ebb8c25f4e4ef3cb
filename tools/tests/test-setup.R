source(file.path("..", "setup.R"), local = TRUE)

local_package <- function(envir = parent.frame()) {
  root <- withr::local_tempdir(.local_envir = envir)
  dir.create(file.path(root, "src", "core"), recursive = TRUE)
  writeLines(
    c("Package: lineclust", "Imports: stats,", "    Rcpp (>= 1.0.8)", "LinkingTo: Rcpp"),
    file.path(root, "DESCRIPTION")
  )
  file.create(file.path(root, c("NAMESPACE", "LICENSE", "src/a.cpp", "src/core/a.h")))
  root
}

test_that("requirements are read with their least versions", {
  expect_equal(requirements(local_package(), "Imports"), c(stats = "0.0", Rcpp = "1.0.8"))
})

test_that("a package is unmet if it is absent or too old", {
  expect_equal(unmet(c(stats = "4.0", utils = "999.0", not.there = "0.0")), c("utils", "not.there"))
})

test_that("configured repositories stand, and R's own list fills an open CRAN", {
  own <- c(CRAN = "file:///mirror")
  expect_equal(repositories(own), own)
  mirrors <- utils::getCRANmirrors(local.only = TRUE)$URL
  expect_true(repositories(NULL) %in% mirrors)
  filled <- repositories(c(CRAN = "@CRAN@", extra = "file:///extra"))
  expect_true(filled[["CRAN"]] %in% mirrors)
  expect_equal(filled[["extra"]], "file:///extra")
})

test_that("a changed header outdates an installation, and a stray object does not", {
  root <- local_package()
  lib <- withr::local_tempdir()
  expect_false(is_installed_from(root, lib))
  dir.create(file.path(lib, "lineclust"))
  writeLines(fingerprint(root), fingerprint_file(lib))
  file.create(file.path(root, "src", "a.o"))
  expect_true(is_installed_from(root, lib))
  writeLines("#pragma once", file.path(root, "src", "core", "a.h"))
  expect_false(is_installed_from(root, lib))
})

test_that("a build starts from the sources alone", {
  root <- local_package()
  file.create(file.path(root, "src", c("a.o", "core/b.o", "lineclust.so")))
  copied <- list.files(file.path(copy_source(root), "src"), recursive = TRUE)
  expect_equal(copied, c("a.cpp", "core/a.h"))
})
