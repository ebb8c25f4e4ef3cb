// Brusa and Matias's hypergraph block model for edges of size three, fitted by variational EM.
#pragma once

#include <vector>

#include "core/geometry/residual.h"
#include "core/support/executor.h"

namespace lineclust {

struct BlockModelOptions {
  int k;
  bool affiliation;  ///< one probability within groups and one for all other triples
  int most_iterations;
  double tolerance;  ///< on the bound's relative gain in one iteration
};

struct BlockModelFit {
  Matrix posterior;            ///< k x n
  Vector proportions;          ///< k
  Matrix probabilities;        ///< k x k^2: groups (a, b, c) at (a, b + k c); symmetric in them
  std::vector<double> bounds;  ///< the evidence lower bound at the start and after each iteration
  bool converged = false;
  double labelled_log_likelihood = 0;  ///< of edges and likeliest groups, at its maximum
};

/// `edges` are distinct, each of three different vertices. `start` is a group from 0 per vertex.
/// An iteration takes time of order edges k^2 + n k^3.
BlockModelFit fit_block_model(const std::vector<Triple>& edges, const Labels& start,
                              const BlockModelOptions& options, const Executor& executor);

}  // namespace lineclust
