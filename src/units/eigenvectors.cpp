// The eigenproblems and spectral clustering, as one translation unit.
#include "core/spectral/eigenvectors.cpp"
#include "core/geometry/symmetric_eigen.cpp"
#include "core/spectral/cluster_shapes.cpp"
#include "core/spectral/kmeans.cpp"
#include "core/spectral/sampled_spectral.cpp"
