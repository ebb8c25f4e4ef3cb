# Set-up that the scripts in tools/ share: a library that the user can write to, the packages that
# are missing, and a build of lineclust. It needs base R alone, and loads no other package, because
# a loaded package could not be replaced by the newer version that another one asks for.

fail <- function(...) stop(..., call. = FALSE)

r_program <- function(name) file.path(R.home("bin"), name)

core_count <- function() max(1, parallel::detectCores(), na.rm = TRUE)

# Sets the search path, here and in every R process started from here.
use_libraries <- function(paths) {
  .libPaths(paths)
  Sys.setenv(R_LIBS = paste(.libPaths(), collapse = .Platform$path.sep))
}

prefer_library <- function(path) {
  use_libraries(c(path, .libPaths()))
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

# The packages of which lineclust uses the headers alone.
header_requirements <- function(root) {
  linked <- requirements(root, "LinkingTo")
  linked[!names(linked) %in% names(requirements(root, "Imports"))]
}

# The demo's reader of files needs this; the package does not.
reader_requirements <- c(data.table = "1.14")

unmet <- function(required, lib = NULL) {
  is_met <- function(package, version) {
    nzchar(system.file(package = package, lib.loc = lib)) &&
      utils::packageVersion(package, lib) >= version
  }
  unique(names(required)[!as.logical(Map(is_met, names(required), required))])
}

# A user's own MAKEFLAGS stand: they may know that memory is short.
compile_in_parallel <- function() {
  if (Sys.getenv("MAKEFLAGS") == "") Sys.setenv(MAKEFLAGS = paste0("-j", core_count()))
}

# Runs a program of R's with its output in a log, and shows one line. The log outlives the session
# only if the job fails, which `succeeded()` can say of a program that ends without an error.
run_logged <- function(label, program, arguments, succeeded = function() TRUE) {
  message(label, " ... ", appendLF = FALSE)
  compile_in_parallel()
  log <- tempfile("lineclust-", dirname(tempdir()), ".log")
  time <- system.time(status <- system2(r_program(program), arguments, stdout = log, stderr = log))
  if (status != 0 || !succeeded()) {
    message("failed. The log ends:\n", paste(utils::tail(readLines(log), 10), collapse = "\n"))
    message("The whole log is ", log)
    return(FALSE)
  }
  message(round(time[["elapsed"]]), " s")
  unlink(log)
  TRUE
}

# Installs one package, with those that it needs. `...` goes to install.packages().
install_package <- function(required, lib, label, ...) {
  script <- tempfile("install", fileext = ".R")
  settings <- list(names(required), lib, repos = repositories(), Ncpus = core_count(), ...)
  install <- deparse(as.call(c(quote(utils::install.packages), settings)))
  writeLines(c("options(warn = 1, timeout = max(300, getOption('timeout')))", install), script)
  run_logged(label, "Rscript", shQuote(script), function() length(unmet(required, lib)) == 0)
}

fail_to_install <- function(package) {
  fail(
    "Could not install ", package, ". It takes a CRAN mirror in reach and, from source, R's ",
    "compilers."
  )
}

# Stops unless all that is `required` is there afterwards; the `optional` are only tried.
install_missing <- function(required, optional = character()) {
  wanted <- c(required, optional)
  for (i in seq_along(wanted)) {
    if (length(unmet(wanted[i])) == 0) next
    lib <- user_library()
    installed <- install_package(wanted[i], lib, paste("Installing", names(wanted)[i], "in", lib))
    if (!installed && i <= length(required)) fail_to_install(names(wanted)[i])
  }
}

# A temporary library with the headers of these packages. Their own code would take minutes to
# compile and lineclust never calls it, so it is left out, and they are of no use for anything else.
header_library <- function(required) {
  lib <- tempfile("headers")
  dir.create(lib)
  flags <- c("--no-libs", "--no-R", "--no-help", "--no-test-load")
  for (package in names(required)) {
    label <- paste("Fetching the headers of", package)
    fetched <- install_package(required[package], lib, label, INSTALL_opts = flags)
    if (!fetched) fail_to_install(package)
  }
  # What came along with them has no code either, and must not hide a working copy.
  unlink(file.path(lib, setdiff(list.files(lib), names(required))), recursive = TRUE)
  lib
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

# Changes with any source file, with R, and with the packages that are both compiled in and called.
fingerprint <- function(root) {
  files <- source_files(root)
  linked <- setdiff(names(requirements(root, "LinkingTo")), names(header_requirements(root)))
  versions <- vapply(linked, function(name) format(utils::packageVersion(name)), character(1))
  c(R.version.string, paste(linked, versions), paste(tools::md5sum(file.path(root, files)), files))
}

# Kept inside the installed package, so that an installation by other means removes it.
fingerprint_file <- function(lib) file.path(lib, "lineclust", "source-fingerprint")

is_installed_from <- function(root, lib) {
  file.exists(fingerprint_file(lib)) &&
    identical(readLines(fingerprint_file(lib)), fingerprint(root))
}

# Each build is of a new copy, so that no object made with other flags is reused. That also leaves
# the checkout untouched, and it may be read-only.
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
  headers <- header_requirements(root)
  paths <- .libPaths()
  prefer_library(header_library(headers[unmet(headers)]))
  on.exit(use_libraries(paths))
  copy <- copy_source(root)
  arguments <- c("CMD", "INSTALL", flags, shQuote(paste0("--library=", lib)), shQuote(copy))
  if (!run_logged("Compiling lineclust, which takes a few minutes", "R", arguments)) {
    fail("Could not build lineclust. It takes a C++17 compiler.")
  }
  writeLines(fingerprint(copy), fingerprint_file(lib))
}
