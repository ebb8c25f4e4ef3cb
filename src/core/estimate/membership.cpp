#include "core/estimate/membership.h"

#include "core/model/odds.h"
#include "core/support/elementwise.h"

namespace lineclust {
namespace {

/// Turns the log densities of all the rows under one source into its log intensities, given what is
/// known: the rows of a group come from one source together, and a labelled row from its class.
void condition(const Sample& sample, double mass, int known, Vector& values) {
  for_each_run(sample.group, [&](Index first, Index size) {
    values.segment(first, size)
        .setConstant(values.segment(first, size).dot(sample.weights.segment(first, size)));
  });
  values.array() += std::log(mass);
  for (Index i = 0; i < sample.known.size(); ++i) {
    if (sample.known[i] > 0 && sample.known[i] != known) values[i] = -kInfinity;
  }
}

/// Turns log intensities into odds against the `largest`, and adds those to the `sum`.
void add_odds(Vector& values, const Vector& largest, Vector& sum) {
  for_lanes(values.size(),
            [own = values.data(), top = largest.data(), all = sum.data()](auto& i) LINECLUST_BODY {
              auto odds = i(own) - i(top);
              i.exp(odds);
              i(own) = odds;
              i(all) += odds;
            });
}

/// From log intensities to odds against the largest, and from those to probabilities.
void normalise(const Sample& sample, Membership& membership) {
  Vector &outlier = membership.outlier, &largest = membership.log_intensity;
  largest = outlier.cwiseMax(std::numeric_limits<double>::lowest());
  if (sample.others.size() > 0) largest = largest.cwiseMax(sample.others);
  for (const Claim& claim : membership.claims) {
    if (claim.all) largest = largest.cwiseMax(claim.probability);
    for (Index i = 0; !claim.all && i < size_of(claim.rows); ++i)
      largest[claim.rows[i]] = std::max(largest[claim.rows[i]], claim.probability[i]);
  }
  Vector sum = Vector::Constant(sample.size(), kTiny), others = sample.others;
  add_odds(outlier, largest, sum);
  add_odds(others, largest, sum);
  for (Claim& claim : membership.claims) {
    if (claim.all) add_odds(claim.probability, largest, sum);
    if (claim.all) continue;
    claim.probability = exp_of(claim.probability - select(largest, claim.rows));
    for (Index i = 0; i < size_of(claim.rows); ++i) sum[claim.rows[i]] += claim.probability[i];
  }
  for_lanes(sample.size(), [sums = sum.data(), top = largest.data(),
                            stray = outlier.data()](auto& i) LINECLUST_BODY {
    auto total = +i(sums);
    i(sums) = 1 / total;
    i(stray) *= i(sums);
    i.log(total);
    i(top) += total;
  });
  for (Claim& claim : membership.claims) {
    if (claim.all) claim.probability.array() *= sum.array();
    for (Index i = 0; !claim.all && i < size_of(claim.rows); ++i)
      claim.probability[i] *= sum[claim.rows[i]];
  }
}

}  // namespace

Vector Share::weights(const Sample& sample) const {
  return probability.cwiseProduct(select(sample.weights, rows));
}

Share operator+(const Share& a, const Share& b) {
  Share sum;
  std::set_union(a.rows.begin(), a.rows.end(), b.rows.begin(), b.rows.end(),
                 std::back_inserter(sum.rows));
  sum.probability = Vector::Zero(size_of(sum.rows));
  for (const Share* part : {&a, &b}) {
    for (Index i = 0, at = 0; i < size_of(part->rows); ++i) {
      while (sum.rows[at] != part->rows[i]) ++at;
      sum.probability[at] += part->probability[i];
    }
  }
  return sum;
}

Share Claim::above(double least) const {
  Share share{rows_above(probability, least), {}};
  share.probability = select(probability, share.rows);
  if (!all) share.rows = select(rows, share.rows);
  return share;
}

Vector Claim::part_of(const Vector& values) const {
  if (all) return probability.cwiseProduct(values);
  return probability.cwiseProduct(select(values, rows));
}

void for_each_line(const Sample& sample, Index count, const Executor& executor,
                   const Executor::Task& task) {
  // With fewer rows, handing a line to another thread takes longer than the work.
  constexpr Index kLeastSharedRows = 600;
  if (sample.size() >= kLeastSharedRows) return executor.for_each(count, task);
  for (Index j = 0; j < count; ++j) task(j, 0);
}

Membership expect(const Sample& sample, const Mixture& mixture, const Executor& executor,
                  Membership spare) {
  std::vector<const Component*> components;
  components.reserve(mixture.size());
  for (const Line& line : mixture.lines) components.push_back(&line);
  return expect(sample, components, mixture.background.mass, executor, std::move(spare));
}

Membership expect(const Sample& sample, const std::vector<const Component*>& components,
                  double background, const Executor& executor, Membership spare) {
  // A line's reach ends where its log intensity is this far below the background's.
  constexpr double kDepth = 5;
  const auto size = static_cast<Index>(components.size());
  const Frame& frame = *sample.frame;
  Membership membership = std::move(spare);
  membership.claims.resize(size);
  membership.outlier = sample.box;
  const bool near = size > kFewLines && sample.indexed && background > 0;
  const double least =
      near ? std::log(background) - (frame.high - frame.low).array().log().sum() - kDepth : 0;
  const Matrix factors = log_mass_factors(sample.covariates, components);
  for_each_line(sample, size, executor, [&](Index j, int) {
    Claim& claim = membership.claims[j];
    const Component& component = *components[j];
    if (near) claim.rows = sample.tree.rows_near(component.reach(least));
    claim.all = !near || 2 * size_of(claim.rows) > sample.size();
    if (!claim.all) claim.taken = sample.take(claim.rows);
    claim.probability = component.log_density(claim.rows_in(sample), frame, claim.placement);
    condition(sample, component.mass, component.known, claim.probability);
    if (factors.size() > 0) claim.probability += factors.col(j);
  });
  condition(sample, background, 0, membership.outlier);
  normalise(sample, membership);
  return membership;
}

}  // namespace lineclust
