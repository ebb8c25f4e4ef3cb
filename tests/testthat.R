library(testthat)
library(lineclust)

test_check("lineclust")
