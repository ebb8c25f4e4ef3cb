# Opens a fit that was saved in format 2, in which each line is a group of mixture components. The
# core still evaluates those, so its results stay as they were. That format gave no k a probability.

from_format_2 <- function(fit) {
  if (is.data.frame(fit$criterion)) fit$criterion$probability <- rep(NA_real_, nrow(fit$criterion))
  fit$format <- 3L
  fit
}
