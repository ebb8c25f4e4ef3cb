# Tells .ci/run about the R packages that it needs, which follow from DESCRIPTION.
#
# Usage, from the package's root: Rscript .ci/packages.R debian | conda | install | includes

source(file.path("tools", "setup.R"))
source(file.path("tools", "testing.R"))

declared <- requirements(".", c("Imports", "LinkingTo", "Suggests"))
needed <- c(declared, reader_requirements, lintr = "3.0", roxygen2 = "7.2")
for_tests <- c(requirements(".", c("Imports", "LinkingTo")), test_requirements("."))
linked <- names(requirements(".", "LinkingTo"))
part_of_r <- rownames(utils::installed.packages(.Library, priority = "base"))

include_folders <- function(packages) {
  vapply(packages, function(name) system.file("include", package = name), character(1))
}

write_names <- function(prefix, packages) {
  writeLines(paste0(prefix, tolower(setdiff(names(packages), part_of_r))))
}

switch(commandArgs(trailingOnly = TRUE),
  debian = write_names("r-cran-", needed),
  conda = write_names("r-", c(for_tests, reader_requirements)),
  install = install_missing(needed),
  includes = writeLines(c(R.home("include"), include_folders(linked))),
  fail("Say debian, conda, install or includes.")
)
