#include "core/hypergraph/sweep.h"

#include <atomic>

#include "core/hypergraph/block_filter.h"
#include "core/support/instructions.h"

namespace lineclust {
namespace {

/// Below this ratio of threshold to diameter, floats would leave too many triples in doubt.
constexpr double kFloatThreshold = 1e-4;

template <int Bytes>
LINECLUST_INLINE std::int64_t filter_block(const SweepContext& context, Index block, int worker) {
  if (context.points.cols() != 2) {
    return BlockFilter<double, Bytes, false>(context, block, worker).run();
  }
  const double threshold = context.sweep.lower > 0 ? context.sweep.lower : context.sweep.upper;
  if (threshold * context.scale < kFloatThreshold) {
    return BlockFilter<double, Bytes, true>(context, block, worker).run();
  }
  return BlockFilter<float, Bytes, true>(context, block, worker).run();
}

using BlockFunction = std::int64_t (*)(const SweepContext&, Index, int);

std::int64_t filter_portable(const SweepContext& context, Index block, int worker) {
  return filter_block<16>(context, block, worker);
}

#ifdef LINECLUST_X86
__attribute__((target("avx2,fma"))) std::int64_t filter_avx2(const SweepContext& context,
                                                             Index block, int worker) {
  return filter_block<32>(context, block, worker);
}

__attribute__((target("avx512f,avx512vl,avx512dq,fma"))) std::int64_t filter_avx512(
    const SweepContext& context, Index block, int worker) {
  return filter_block<64>(context, block, worker);
}
#endif

BlockFunction block_function() {
#ifdef LINECLUST_X86
  if (may_use(InstructionSet::kAvx512)) return filter_avx512;
  if (may_use(InstructionSet::kAvx2)) return filter_avx2;
#endif
  return filter_portable;
}

/// One over a bound on the distance between two points: the box's diagonal, or twice the radius.
double inverse_diameter(const Points& points) {
  const Eigen::RowVectorXd low = points.colwise().minCoeff();
  const Eigen::RowVectorXd side = points.colwise().maxCoeff() - low;
  const double longest = std::max(side.maxCoeff(), 1e-300);
  const Eigen::RowVectorXd half = side / longest / 2;
  double radius = 1e-3;
  for (Index i = 0; i < points.rows(); ++i) {
    radius = std::max(radius, ((points.row(i) - low) / longest - half).norm());
  }
  return 1 / (2.001 * radius * longest);
}

}  // namespace

std::int64_t sweep_triples(const Points& points, const Sweep& sweep, const Executor& executor) {
  if (points.rows() < 3) return 0;
  std::vector<std::mutex> locks(points.rows());
  const SweepContext context{points, sweep, executor, inverse_diameter(points), locks};
  const BlockFunction filter = block_function();
  std::atomic<std::int64_t> total{0};
  executor.for_each((points.rows() + kBlockRows - 1) / kBlockRows,
                    [&](Index block, int worker) { total += filter(context, block, worker); });
  return total;
}

}  // namespace lineclust
