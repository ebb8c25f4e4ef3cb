// The glue as one translation unit, so that Rcpp's headers are compiled once.
#include "baselines.cpp"
#include "broken_line.cpp"
#include "candidates.cpp"
#include "family.cpp"
#include "fit.cpp"
#include "hypergraph.cpp"
#include "paper.cpp"
#include "saved_model.cpp"
#include "spectral.cpp"

// Last, because it brings Rcpp's own Matrix and Vector into scope.
#include "RcppExports.cpp"
