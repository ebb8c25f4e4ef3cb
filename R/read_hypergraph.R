#' Read and write edge lists
#'
#' The text format of the HyperSBM package: one edge per line, as vertex numbers from 1 with commas
#' between them, and no header. The file does not record vertices that are in no edge.
#'
#' The reader allows blank lines, spaces around the numbers, any line ending, a UTF-8 byte-order
#' mark and gzip compression.
#'
#' @inheritParams hypergraph_similarity
#' @param file One string: the path of the file. Writing replaces a file that exists.
#' @param other_sizes One string: what to do with an edge that does not have three vertices, which
#'   the format allows but this package cannot use: `"error"` or `"drop"`.
#' @return `read_hypergraph()`: an integer matrix with three columns, in the order of the file.
#'
#'   `write_hypergraph()`: `file`, invisibly.
#' @examples
#' file <- tempfile(fileext = ".txt")
#' write_hypergraph(rbind(c(1, 2, 3), c(2, 4, 5)), file)
#' readLines(file)
#' read_hypergraph(file)
#' unlink(file)
#' @export
read_hypergraph <- function(file, ..., other_sizes = c("error", "drop")) {
  check_dots_empty(...)
  file <- check_path(file, "file")
  other_sizes <- check_choice(other_sizes, "other_sizes", c("error", "drop"))
  if (!utils::file_test("-f", file)) abort("There is no file \"", file, "\". Check the path.")
  check_memory(10 * file.size(file), paste0("Reading \"", file, "\""), "Split the file")
  text <- edge_lines(file)
  refuse <- function(bad, cure) {
    if (length(bad)) {
      abort("Line ", bad[1], " of \"", file, "\" is \"", strtrim(text[bad[1]], 40), "\". ", cure)
    }
  }

  used <- which(grepl("[^ \t]", text))
  fields <- strsplit(paste0(text[used], ",", recycle0 = TRUE), ",", fixed = TRUE)
  size <- lengths(fields)
  fields <- as.character(unlist(fields))
  vertex <- suppressWarnings(as.integer(fields))
  refuse(
    rep(used, size)[is.na(vertex) | vertex < 1 | grepl("[^0-9 \t]", fields)],
    "Each line must be whole numbers from 1 with commas between, such as 1,2,3, with no header."
  )
  if (other_sizes == "error") {
    refuse(used[size != 3], "Edges must have three vertices; other_sizes = \"drop\" skips others.")
  }
  matrix(vertex[rep(size == 3, size)], ncol = 3, byrow = TRUE)
}

#' @rdname read_hypergraph
#' @export
write_hypergraph <- function(edges, file, ...) {
  check_dots_empty(...)
  edges <- check_edge_rows(edges, .Machine$integer.max)
  text <- sprintf("%d,%d,%d", edges[, 1], edges[, 2], edges[, 3])
  path <- check_path(file, "file")
  if (!dir.exists(dirname(path))) {
    abort("There is no folder \"", dirname(path), "\" to write `file` in. Create it first.")
  }
  with_file_errors(writeLines(text, full_path(path)), paste0("Cannot write \"", path, "\""))
  invisible(file)
}

# The lines as ASCII, with any other byte spelled out so that a message can show it.
edge_lines <- function(file) {
  # A pipe or a device also has size 0, and reading it might never end.
  if (file.size(file) == 0) {
    return(character())
  }
  text <- with_file_errors(
    readLines(full_path(file), warn = FALSE, skipNul = TRUE), paste0("Cannot read \"", file, "\"")
  )
  sub("^<ef><bb><bf>", "", iconv(text, "latin1", "ASCII", sub = "byte"))
}
