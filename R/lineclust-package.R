#' lineclust: find the straight lines in a cloud of points
#'
#' [lineclust()] does the whole job, and `vignette("lineclust")` shows how to start.
#' [tls_spectral()] and the functions that it links to are the steps of the paper behind it, and
#' [rlinemix()] draws from the paper's model.
#'
#' @section Options:
#' * `lineclust.threads`: how many threads to use; 2 by default. Results never depend on it.
#' * `lineclust.memory_limit`: the largest similarity matrix or edge list to build, in bytes;
#'   2e9 by default, which allows a similarity matrix for 22,360 points. Beyond that
#'   [tls_spectral()] samples the hypergraph.
#' * `lineclust.instructions`: `"portable"`, `"avx2"` or `"avx512"`, to use that instruction set in
#'   place of the fastest one available. Results never depend on it.
#'
#' @section Other machines:
#' The package's own sums and products are never fused, so [tls_residual()], [tls_similarity()] and
#' [tls_hypergraph()] give the same bits under any compiler. Draws and fits also rest on the
#' system's logarithms and sines, and fits on matrix products, whose last bits may differ. So on
#' another machine a fit has the same labels and k, unless rounding decides a near tie.
#'
#' @section Errors:
#' Every error has the class `lineclust_error`. A limit from [setTimeLimit()] stops the compiled
#' code too, with R's own error.
#'
#' @references Alaluusua, K., Avrachenkov, K., Vinay Kumar, B. R. and Leskelä, L.
#'   *Consistent line clustering using geometric hypergraphs.*
#' @aliases lineclust-package NULL
#' @keywords internal
#' @useDynLib lineclust, .registration = TRUE
#' @importFrom Rcpp evalCpp
"_PACKAGE"
