#' Read and write edge lists
#'
#' The text format of the HyperSBM package: one edge per line, as vertex numbers from 1 with commas
#' between them, and no header.
#'
#' The writer puts each edge's vertices in ascending order, which HyperSBM relies on. An edge that
#' is listed again, in any order, is written or read only once, with a message.
#'
#' The file does not record vertices that are in no edge. HyperSBM closes such gaps by renumbering
#' the later vertices, so that its labels no longer match your rows, and the writer warns when that
#' would happen. Its vertex i is then your `sort(unique(c(edges)))[i]`. The reader never renumbers.
#'
#' The reader allows blank lines, spaces around the numbers, whole numbers in any of R's notations
#' (`1e+05`, `7.0`), any line ending, a UTF-8 byte-order mark, and compression by gzip, bzip2, xz
#' or, from R 4.5, zstd. A compressed file that is cut short or damaged is refused; checking that
#' takes a temporary copy. Plain text has no mark of its end, so a cut in it may go unseen.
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
  number <- suppressWarnings(as.double(fields))
  vertex <- suppressWarnings(as.integer(number))
  refuse(
    rep(used, size)[is.na(vertex) | vertex < 1 | vertex != number],
    "Each line must be whole numbers from 1 with commas between, such as 1,2,3, with no header."
  )
  if (other_sizes == "error") {
    refuse(used[size != 3], "Edges must have three vertices; other_sizes = \"drop\" skips others.")
  }
  distinct_edges(matrix(vertex[rep(size == 3, size)], ncol = 3, byrow = TRUE))
}

#' @rdname read_hypergraph
#' @export
write_hypergraph <- function(edges, file, ...) {
  check_dots_empty(...)
  edges <- check_edge_rows(edges, .Machine$integer.max)
  path <- check_path(file, "file")
  if (!dir.exists(dirname(path))) {
    abort("There is no folder \"", dirname(path), "\" to write `file` in. Create it first.")
  }
  edges <- distinct_edges(ascending_edges(edges))
  text <- sprintf("%d,%d,%d", edges[, 1], edges[, 2], edges[, 3])
  with_file_errors(writeLines(text, full_path(path)), paste0("Cannot write \"", path, "\""))
  warn_of_renumbering(edges)
  invisible(file)
}

distinct_edges <- function(edges) {
  repeated <- repeated_edges(edges)$row
  if (length(repeated) == 0) {
    return(edges)
  }
  inform("Left out ", format_count(length(repeated)), " edge(s) that repeat an earlier one.")
  edges[-repeated, , drop = FALSE]
}

warn_of_renumbering <- function(edges) {
  used <- sort(unique(as.vector(edges)))
  gap <- which(used != seq_along(used))[1]
  if (!is.na(gap)) {
    warn(
      format_count(max(used) - length(used)), " of the vertices up to ", format_count(max(used)),
      " are in no edge, first vertex ", format_count(gap), ". HyperSBM will renumber the rest: ",
      "its vertex i is your sort(unique(c(edges)))[i]."
    )
  }
}

# The lines as ASCII, with any other byte spelled out so that a message can show it.
edge_lines <- function(file) {
  # A pipe or a device also has size 0, and reading it might never end.
  if (file.size(file) == 0) {
    return(character())
  }
  sub("^<ef><bb><bf>", "", iconv(read_whole_text(file), "latin1", "ASCII", sub = "byte"))
}
