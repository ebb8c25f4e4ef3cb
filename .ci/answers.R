# Checks that two builds give the same answers: the labels and k of the fits in answer_cases.R, and
# the bits of the paper's functions. The first build saves the data too, so both see the same.
#
# Usage, from the package's root, with lineclust installed: Rscript .ci/answers.R save|compare FILE

library(lineclust)
source(file.path("tools", "setup.R"))

answer_of <- function(case) {
  set.seed(1)
  result <- suppressMessages(eval(case$call, list(d = case$data), globalenv()))
  if (inherits(result, "lineclust")) result[c("k", "cluster")] else result
}

save_answers <- function(file) {
  cases <- source(file.path(".ci", "answer_cases.R"), local = new.env())$value
  saveRDS(list(cases = cases, answers = lapply(cases, answer_of)), file)
}

describe_difference <- function(case, saved, found) {
  if (identical(saved, found)) {
    return(NULL)
  }
  how <- if (identical(names(saved), c("k", "cluster"))) {
    moved <- sum(saved$cluster != found$cluster, na.rm = TRUE)
    sprintf("k was %d and is %d; %d of %d labels differ", saved$k, found$k, moved, NROW(case$data))
  }
  paste0(deparse1(case$call), ": ", c(how, "the bits differ")[1])
}

compare_answers <- function(file) {
  saved <- readRDS(file)
  found <- lapply(saved$cases, answer_of)
  differences <- Map(describe_difference, saved$cases, saved$answers, found)
  differing <- which(lengths(differences) > 0)
  writeLines(c(
    sprintf("Case %d, %s", differing, as.character(differences[differing])),
    paste(length(differing), "of", length(found), "answers differ between the two builds.")
  ))
  quit(status = as.integer(length(differing) > 0))
}

arguments <- commandArgs(trailingOnly = TRUE)
switch(arguments[1],
  save = save_answers(arguments[2]),
  compare = compare_answers(arguments[2]),
  fail("Say save or compare, and a file.")
)
