#include "core/legacy/pile.h"

#include <algorithm>
#include <cmath>

namespace lineclust::legacy {
namespace {

/// Within this many blurs of the pile the height comes from a table; beyond, the blur is
/// negligible.
constexpr double kNear = 6;
constexpr int kNodes = 37;
constexpr double kNodesPerBlur = (kNodes - 1) / kNear;
using Nodes = Eigen::Matrix<double, kNodes, 1>;

/// log E|z + Z|^(rho - 1) for standard normal Z, by Kummer's series for 1F1(rho / 2, 1 / 2, z^2 /
/// 2).
Nodes near_log_heights(double rho) {
  const double at_zero =
      std::log(std::pow(2, (rho - 1) / 2) * std::tgamma(rho / 2) / std::sqrt(kPi));
  Nodes table;
  for (int node = 0; node < kNodes; ++node) {
    const double x = square(node / kNodesPerBlur) / 2;
    double sum = 1, term = 1;
    for (int i = 0; i < x || term > 1e-6 * sum; ++i) {
      term *= x * (rho / 2 + i) / ((i + 0.5) * (i + 1));
      sum += term;
    }
    table[node] = at_zero + std::log(sum) - x;
  }
  return table;
}

}  // namespace

void Pile::add_log_height(const Eigen::Ref<const Vector>& positions,
                          Eigen::Ref<Vector> total) const {
  const Nodes table = near_log_heights(rho);
  for (Index i = 0; i < positions.size(); ++i) {
    const double z = std::abs(positions[i] - at) / blur, place = z * kNodesPerBlur;
    if (place < kNodes - 1) {
      const int node = static_cast<int>(place);
      total[i] += table[node] + (place - node) * (table[node + 1] - table[node]);
    } else {
      total[i] += (rho - 1) * std::log(z) + (1 - rho) * (2 - rho) / (2 * z * z);
    }
  }
}

}  // namespace lineclust::legacy
