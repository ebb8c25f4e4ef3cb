# Error, time and memory, and their tables. Sourced by the other scripts.

# Percent of points wrong after the best matching of lines; 0 matches only 0.
percent_wrong <- function(found, truth) {
  k <- max(found, truth, 1)
  both <- matrix(tabulate(1 + found + (k + 1) * truth, (k + 1)^2), k + 1)
  lines <- both[-1, -1, drop = FALSE]
  matched <- sum(lines[cbind(seq_len(k), clue::solve_LSAP(lines, maximum = TRUE))])
  100 * (1 - (matched + both[1, 1]) / length(truth))
}

seconds <- function(expr) {
  start <- Sys.time()
  force(expr)
  as.double(Sys.time() - start, units = "secs")
}

fastest <- function(f, times = 3) min(replicate(times, seconds(f())))

# How far the process's peak memory rises above its present use. Call it in a new process.
peak_megabytes <- function(expr) {
  megabytes <- function(field) {
    line <- grep(paste0("^", field), readLines("/proc/self/status"), value = TRUE)
    as.double(gsub("[^0-9]", "", line)) * 1024 / 1e6
  }
  cat(5, file = "/proc/self/clear_refs") # resets the peak
  before <- megabytes("VmRSS")
  force(expr)
  megabytes("VmHWM") - before
}

# Runs the parts named on the command line, or all of them.
run_parts <- function(parts) {
  for (part in if (length(commandArgs(TRUE))) commandArgs(TRUE) else names(parts)) {
    set.seed(1)
    parts[[part]]()
  }
}

# Prints a data frame as a Markdown table.
show_table <- function(rows, digits = 3) {
  cells <- lapply(rows, function(column) {
    if (!is.numeric(column)) {
      return(column)
    }
    text <- vapply(signif(column, digits), format, "", big.mark = ",", scientific = FALSE)
    replace(text, is.na(column), "")
  })
  lines <- c(
    paste(names(rows), collapse = " | "), paste(rep("---", ncol(rows)), collapse = " | "),
    do.call(paste, c(cells, sep = " | "))
  )
  writeLines(c(paste("|", lines, "|"), ""))
}
