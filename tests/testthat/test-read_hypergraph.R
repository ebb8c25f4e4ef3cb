file_of <- function(text) {
  file <- withr::local_tempfile(.local_envir = parent.frame())
  writeBin(if (is.raw(text)) text else charToRaw(text), file)
  file
}

test_that("edges are written one per line with commas, and read back", {
  file <- withr::local_tempfile()
  edges <- rbind(c(3L, 1L, 2L), c(4L, 100000L, 2000000000L))
  write_hypergraph(edges + 0, file)
  expect_identical(readLines(file), c("3,1,2", "4,100000,2000000000"))
  expect_identical(read_hypergraph(file), edges)
  write_hypergraph(edges[0, ], file)
  expect_identical(read_hypergraph(file), edges[0, ])
})

test_that("spaces, blank lines, Windows line ends and a byte-order mark are allowed", {
  file <- file_of(c(as.raw(c(0xef, 0xbb, 0xbf)), charToRaw("1, 2 ,3\r\n\r\n4,5,6")))
  expect_identical(read_hypergraph(file), rbind(1:3, 4:6))
})

test_that("a compressed file is read", {
  file <- withr::local_tempfile(fileext = ".gz")
  withr::with_connection(list(out = gzfile(file, "w")), writeLines("1,2,3", out))
  expect_identical(read_hypergraph(file), rbind(1:3))
})

test_that("edges of other sizes are refused or dropped", {
  file <- file_of("1,2,3\n1,2\n4,5,6,7\n2,3,4\n")
  expect_refusal(read_hypergraph(file), "Line 2.*drop")
  expect_identical(read_hypergraph(file, other_sizes = "drop"), rbind(1:3, 2:4))
})

test_that("a bad line is reported by number", {
  lines <- c("a,b,c", "0,1,2", "1,2,3.5", "1,,3", "1,2,3,", "1 2 3", "1,2,9999999999", "\xff")
  for (line in lines) {
    expect_refusal(read_hypergraph(file_of(paste0("1,2,3\n\n", line))), "Line 3")
  }
})

test_that("a bad path is reported", {
  folder <- withr::local_tempdir()
  expect_refusal(read_hypergraph(folder), "no file")
  expect_refusal(read_hypergraph(1), "`file`")
  expect_refusal(write_hypergraph(1:3, folder), "Cannot write")
  expect_refusal(write_hypergraph(1:3, file.path(folder, "a", "b")), "no folder")
})
