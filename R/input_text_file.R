# Reads a text file that may be compressed: all of it, or none.

# The first bytes of each format that R unpacks unasked, by the function that writes it.
compressions <- list(
  gzfile = as.raw(c(0x1f, 0x8b)), bzfile = charToRaw("BZh"),
  xzfile = c(as.raw(0xfd), charToRaw("7zXZ")), zstdfile = as.raw(c(0x28, 0xb5, 0x2f, 0xfd))
)

# Long and regular, so that it is never stored as it stands.
end_mark <- strrep("end of file ", 20)

# Text takes several times its size once it is split into strings.
memory_per_character <- 10
lines_per_read <- 1e5

# R stops without a word where compressed data break off. Each format allows one stream to follow
# another, so a known stream is added to a copy: it comes out only if all before it was whole.
read_whole_text <- function(file) {
  context <- paste0("Cannot read \"", file, "\"")
  check_text_fits(file.size(file), file)
  start <- with_file_errors(readBin(full_path(file), "raw", 5), context)
  packed <- names(Filter(function(magic) identical(start[seq_along(magic)], magic), compressions))
  if (length(packed) == 0) {
    return(with_file_errors(read_lines_within_memory(full_path(file), file), context))
  }

  open <- get0(packed, baseenv()) %or%
    abort(context, ". It is compressed with zstd, which R reads from version 4.5. Unpack it first.")
  copy <- tempfile()
  on.exit(unlink(copy))
  with_file_errors(copy_with_end_mark(full_path(file), copy, open), context)
  cure <- "It was cut short or is damaged. Copy or download it again"
  text <- with_file_errors(read_lines_within_memory(copy, file), context, cure)
  if (!identical(text[length(text)], end_mark)) abort(context, ". ", cure, ".")
  text[-length(text)]
}

copy_with_end_mark <- function(path, copy, open) {
  if (!file.copy(path, copy, copy.mode = FALSE)) stop("it cannot be copied to tempdir()")
  connection <- open(copy, "ab")
  on.exit(close(connection))
  writeLines(c("", end_mark), connection)
}

# The size of a compressed file says little about that of its text, so the text is counted.
read_lines_within_memory <- function(path, name) {
  connection <- file(path, "rt")
  on.exit(close(connection))
  parts <- list(character())
  size <- 0
  while (length(part <- readLines(connection, lines_per_read, warn = FALSE, skipNul = TRUE))) {
    size <- size + sum(nchar(part, "bytes") + 1)
    check_text_fits(size, name)
    parts[[length(parts) + 1]] <- part
  }
  unlist(parts)
}

check_text_fits <- function(size, name) {
  check_memory(memory_per_character * size, paste0("Reading \"", name, "\""), "Split the file")
}
