# Reruns the long simulations of the vignettes, and rewrites the tables in vignettes/results.
# The simulations are the chunks that a vignette shows but does not run, so there is one copy.
#
# Usage, from the package's root, with lineclust installed:
#   Rscript tools/precompute_vignettes.R [reproducing-the-paper] [limits-of-recovery]

vignettes <- commandArgs(trailingOnly = TRUE)
if (length(vignettes) == 0) vignettes <- c("reproducing-the-paper", "limits-of-recovery")

options(lineclust.threads = 1)
dir.create(file.path("vignettes", "results"), showWarnings = FALSE)
for (vignette in vignettes) {
  rmarkdown::render(
    file.path("vignettes", paste0(vignette, ".Rmd")),
    params = list(rerun = TRUE), output_dir = tempdir(), envir = new.env()
  )
}
