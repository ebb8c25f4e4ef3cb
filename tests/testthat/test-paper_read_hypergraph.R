file_of <- function(text) {
  file <- withr::local_tempfile(.local_envir = parent.frame())
  writeBin(if (is.raw(text)) text else charToRaw(text), file)
  file
}

test_that("edges are written one per line with commas, ascending, and read back", {
  file <- withr::local_tempfile()
  edges <- rbind(c(3L, 1L, 2L), c(100000L, 2000000000L, 4L))
  suppressWarnings(write_hypergraph(edges + 0, file))
  expect_identical(readLines(file), c("1,2,3", "4,100000,2000000000"))
  expect_identical(read_hypergraph(file), t(apply(edges, 1, sort)))
  write_hypergraph(edges[0, ], file)
  expect_identical(read_hypergraph(file), edges[0, ])
})

test_that("spaces, blank lines, Windows line ends and a byte-order mark are allowed", {
  file <- file_of(c(as.raw(c(0xef, 0xbb, 0xbf)), charToRaw("1, 2 ,3\r\n\r\n4,5,6")))
  expect_identical(read_hypergraph(file), rbind(1:3, 4:6))
})

test_that("an edge that is listed again is written and read once", {
  file <- withr::local_tempfile()
  expect_message(write_hypergraph(rbind(2:4, 1:3, 4:2, 1:3), file), "2 edge")
  expect_identical(readLines(file), c("2,3,4", "1,2,3"))
  expect_message(edges <- read_hypergraph(file_of("4,3,2\n1,2,3\n2,3,4\n")), "1 edge")
  expect_identical(edges, rbind(4:2, 1:3))
})

test_that("writing warns of a gap in the vertices, and reading keeps their numbers", {
  file <- withr::local_tempfile()
  expect_silent(write_hypergraph(rbind(1:3, 2:4), file))
  expect_warning(
    write_hypergraph(rbind(1:3, c(2, 5, 7)), file), "^2 of .* first vertex 4",
    class = "lineclust_warning"
  )
  expect_identical(read_hypergraph(file), rbind(1:3, c(2L, 5L, 7L)))
})

test_that("whole numbers are read as R writes them", {
  expect_identical(read_hypergraph(file_of("+1,2.0,1e+05")), rbind(c(1L, 2L, 100000L)))
})

packed <- function(text, open, ...) {
  file <- withr::local_tempfile()
  out <- open(file, "wb", ...)
  cat(text, file = out)
  close(out)
  readBin(file, "raw", file.size(file))
}

packers <- c(gzfile, bzfile, xzfile, get0("zstdfile", baseenv()))

test_that("a compressed file is read, also in several streams and with no last line end", {
  for (open in packers) {
    file <- file_of(c(packed("1,2,3\n", open), packed("4,5,6", open)))
    expect_identical(read_hypergraph(file), rbind(1:3, 4:6))
  }
})

test_that("a compressed file that is cut short or damaged is refused", {
  text <- paste0("1,2,", 1000:1999, "\n", collapse = "")
  files <- c(lapply(packers, packed, text = text), list(packed(text, gzfile, compression = 0)))
  for (bytes in files) {
    middle <- length(bytes) %/% 2
    for (size in c(6, 12, middle + 0:9, length(bytes) - 1:10)) {
      expect_refusal(read_hypergraph(file_of(bytes[seq_len(size)])), "cut short")
    }
    expect_refusal(read_hypergraph(file_of(replace(bytes, middle, !bytes[middle]))), "damaged")
  }
})

test_that("a zstd frame is read where R can unpack it, and named where not", {
  # By RFC 8878: the magic number, a header that gives the size, and one last block as it stands.
  file <- file_of(c(as.raw(c(0x28, 0xb5, 0x2f, 0xfd, 0x20, 6, 0x31, 0, 0)), charToRaw("1,2,3\n")))
  if (exists("zstdfile", baseenv())) {
    expect_identical(read_hypergraph(file), rbind(1:3))
  } else {
    expect_refusal(read_hypergraph(file), "zstd.*Unpack it")
  }
})

test_that("the memory limit counts a compressed file's text", {
  withr::local_options(lineclust.memory_limit = 1e5)
  expect_refusal(read_hypergraph(file_of(packed(strrep("1,2,3\n", 1e4), gzfile))), "Split the file")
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
