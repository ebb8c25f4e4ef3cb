# Set-up that the scripts in tools/ share: a library that the user can write to, the packages that
# are missing, and a build of lineclust. It needs base R alone, and loads no other package, because
# a loaded package could not be replaced by the newer version that another one asks for.

fail <- function(...) stop(..., call. = FALSE)

r_program <- function(name) file.path(R.home("bin"), name)

core_count <- function() max(1, parallel::detectCores(), na.rm = TRUE)

# Puts `path` first on the search path, here and in every R process started from here.
prefer_library <- function(path) {
  .libPaths(c(path, .libPaths()))
  Sys.setenv(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
  invisible(path)
}

# The library that every later R session of this user searches, once it exists.
user_library <- function() {
  path <- path.expand(strsplit(Sys.getenv("R_LIBS_USER"), .Platform$path.sep)[[1]][1])
  if (is.na(path) || path == "NULL") fail("Set R_LIBS_USER to a folder for your R packages.")
  dir.create(path, recursive = TRUE, showWarnings = FALSE)
  if (file.access(path, mode = 2) != 0) {
    fail("Cannot write to the library ", path, ". Set R_LIBS_USER to a folder of your own.")
  }
  prefer_library(normalizePath(path))
}

# The user's repositories. Where CRAN is left open, the first mirror on R's own list stands in.
repositories <- function(configured = getOption("repos")) {
  chosen <- configured[!configured %in% c("@CRAN@", "")]
  if (length(chosen) > 0 && length(chosen) == length(configured)) {
    return(chosen)
  }
  c(chosen, CRAN = utils::getCRANmirrors(local.only = TRUE)$URL[1])
}

# The least versions that these fields of DESCRIPTION ask for, named by package.
requirements <- function(root, fields) {
  text <- read.dcf(file.path(root, "DESCRIPTION"), fields)
  entries <- trimws(unlist(strsplit(text[!is.na(text)], ",")))
  versions <- ifelse(grepl(">=", entries), gsub(".*>=|[[:space:])]", "", entries), "0.0")
  stats::setNames(versions, sub("[[:space:](].*", "", entries))
}

build_requirements <- function(root) requirements(root, c("Imports", "LinkingTo"))

unmet <- function(required) {
  is_met <- function(package, version) {
    nzchar(system.file(package = package)) && utils::packageVersion(package) >= version
  }
  unique(names(required)[!as.logical(Map(is_met, names(required), required))])
}

# A user's own MAKEFLAGS stand: they may know that memory is short.
compile_in_parallel <- function() {
  if (Sys.getenv("MAKEFLAGS") == "") Sys.setenv(MAKEFLAGS = paste0("-j", core_count()))
}

# Stops unless all that is `required` is there afterwards; the `optional` are only tried.
install_missing <- function(required, optional = character()) {
  wanted <- unmet(c(required, optional))
  if (length(wanted) == 0) {
    return(invisible())
  }
  lib <- user_library()
  message("Installing ", toString(wanted), " into ", lib, ". From source this takes minutes.")
  compile_in_parallel()
  previous <- options(warn = 1, timeout = max(300, getOption("timeout")))
  on.exit(options(previous))
  utils::install.packages(wanted, lib, repos = repositories(), Ncpus = core_count())
  if (length(unmet(required)) > 0) {
    fail(
      "Could not install ", toString(unmet(required)), "; the messages above say why. It takes a ",
      "CRAN mirror in reach and, from source, R's C, C++ and Fortran compilers."
    )
  }
}

# What an installation is made from, relative to `root`, without the leavings of earlier builds.
source_files <- function(root) {
  inside <- function(folder) {
    file.path(folder, list.files(file.path(root, folder), recursive = TRUE))
  }
  folders <- c("R", "src", "man", "inst")
  files <- c("DESCRIPTION", "NAMESPACE", "LICENSE", unlist(lapply(folders, inside)))
  sort(files[!grepl("\\.(o|so|dll|dylib)$", files)], method = "radix")
}

# Changes with any source file, with R, and with the packages whose headers are compiled in.
fingerprint <- function(root) {
  files <- source_files(root)
  linked <- names(requirements(root, "LinkingTo"))
  versions <- vapply(linked, function(name) format(utils::packageVersion(name)), character(1))
  c(R.version.string, paste(linked, versions), paste(tools::md5sum(file.path(root, files)), files))
}

# Kept inside the installed package, so that an installation by other means removes it.
fingerprint_file <- function(lib) file.path(lib, "lineclust", "source-fingerprint")

is_installed_from <- function(root, lib) {
  file.exists(fingerprint_file(lib)) &&
    identical(readLines(fingerprint_file(lib)), fingerprint(root))
}

# R's make rules do not know which headers an object depends on, so objects are never reused: each
# build is of a new copy. That also leaves the checkout untouched, and it may be read-only.
copy_source <- function(root) {
  copy <- file.path(tempfile("source"), "lineclust")
  files <- source_files(root)
  for (folder in unique(dirname(file.path(copy, files)))) {
    dir.create(folder, recursive = TRUE, showWarnings = FALSE)
  }
  copied <- file.copy(file.path(root, files), file.path(copy, files), copy.mode = FALSE)
  if (!all(copied)) fail("Could not copy ", files[!copied][1], " to ", copy, ".")
  copy
}

install_lineclust <- function(root, lib, flags = character()) {
  message("Compiling lineclust, which takes a minute or two.")
  compile_in_parallel()
  copy <- copy_source(root)
  log <- tempfile("install", fileext = ".log")
  arguments <- c("CMD", "INSTALL", flags, shQuote(paste0("--library=", lib)), shQuote(copy))
  if (system2(r_program("R"), arguments, stdout = log, stderr = log) != 0) {
    writeLines(readLines(log), stderr())
    fail("Could not build lineclust; the messages above say why. It takes a C++17 compiler.")
  }
  writeLines(fingerprint(copy), fingerprint_file(lib))
}
