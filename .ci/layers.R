# Checks from the #include lines that dependence in the core runs one way.
#
# Usage, from the package's root: Rscript .ci/layers.R

# A file may include from its own folder and from those of a lower level. "." is src/core itself.
folder_levels <- c(
  support = 1, geometry = 2, hypergraph = 3, paper = 3, baselines = 3, spectral = 4,
  prepare = 5, model = 6, legacy = 7, estimate = 7, breaks = 7, score = 8, seeds = 8, search = 9,
  textbook = 10, "." = 11
)

folder_of <- function(path) {
  ifelse(grepl("^core/.*/", path), sub("^core/([^/]+)/.*", "\\1", path), ".")
}

# A row for each #include in the core, with paths relative to `src`.
read_includes <- function(src) {
  files <- list.files(file.path(src, "core"), "\\.(h|cpp)$", recursive = TRUE)
  do.call(rbind, lapply(file.path("core", files), function(file) {
    pattern <- "^\\s*#\\s*include\\s*([\"<])([^\">]+).*"
    lines <- grep(pattern, readLines(file.path(src, file)), value = TRUE)
    data.frame(
      from = rep(file, length(lines)), to = sub(pattern, "\\2", lines),
      quoted = sub(pattern, "\\1", lines) == "\""
    )
  }))
}

order_faults <- function(includes) {
  from <- folder_of(includes$from)
  to <- folder_of(includes$to)
  inside <- startsWith(includes$to, "core/")
  from_r <- grepl("^R(cpp.*|internals\\.h|math\\.h|\\.h|_ext/.*)$", includes$to)
  upward <- inside & from != to & folder_levels[to] >= folder_levels[from]
  described <- paste(includes$from, "includes", includes$to)
  unknown <- setdiff(c(from, to), names(folder_levels))
  c(
    sprintf("core/%s/ has no level in .ci/layers.R.", unknown),
    sprintf("%s, which is no path from core/.", described[!inside & (includes$quoted | from_r)]),
    sprintf("%s, which is not of a lower level.", described[which(upward)])
  )
}

# A .cpp counts as one with its header, and with any header that nothing else includes.
module_of <- function(paths, includes) {
  shared <- includes$to[duplicated(includes$to)]
  private <- includes[endsWith(includes$from, ".cpp") & !includes$to %in% shared, ]
  owner <- private$from[match(paths, private$to)]
  tools::file_path_sans_ext(ifelse(is.na(owner) | endsWith(paths, ".cpp"), paths, owner))
}

# What is left after peeling off, again and again, whatever includes nothing or is included by
# nothing lies on a cycle or between two.
cycle_faults <- function(includes) {
  from <- module_of(includes$from, includes)
  to <- module_of(includes$to, includes)
  left <- from != to
  repeat {
    linked <- left & to %in% from[left] & from %in% to[left]
    if (identical(linked, left)) break
    left <- linked
  }
  sprintf("%s includes %s, in a cycle.", includes$from[left], includes$to[left])
}

layer_faults <- function(src) {
  includes <- read_includes(src)
  c(order_faults(includes), cycle_faults(includes))
}

if (sys.nframe() == 0) {
  faults <- layer_faults("src")
  writeLines(c(faults, paste(length(faults), "faults")))
  quit(status = as.integer(length(faults) > 0))
}
