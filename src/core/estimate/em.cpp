#include "core/estimate/em.h"

#include "core/estimate/constraint.h"
#include "core/model/residuals.h"

namespace lineclust {

void Totals::add(const Totals& other) {
  if (masses.size() == 0) {
    *this = other;
  } else if (other.masses.size() > 0) {
    for (std::size_t j = 0; j < sums.size(); ++j) sums[j].add(other.sums[j]);
    masses += other.masses;
    odds.add(other.odds);
    log_intensity += other.log_intensity;
  }
}

Totals totals_of(const Sample& sample, const Mixture& mixture, const Membership& membership,
                 const Executor& executor) {
  const int size = mixture.size();
  Totals totals{std::vector<Sums>(size), Vector(size + 1),
                membership.log_intensity.dot(sample.draws)};
  for_each_line(sample, size, executor, [&](Index j, int) {
    const Claim& claim = membership.claims[j];
    totals.sums[j] = mixture.lines[j].sums(claim.rows_in(sample), claim.part_of(sample.weights),
                                           claim.placement, *sample.frame);
    totals.masses[j] =
        sample.group.size() > 0 ? claim.part_of(sample.draws).sum() : totals.sums[j].count;
  });
  totals.masses[size] = membership.outlier.dot(sample.draws) + sample.other_outliers;
  totals.odds = odds_sums(sample, mixture, membership);
  return totals;
}

void maximise(const Totals& totals, const Frame& frame, bool whole, Mixture& mixture) {
  if (whole) update_constraint(totals.sums, frame, mixture);
  for (int j = 0; j < mixture.size(); ++j) {
    fit_under(mixture.constraint, totals.sums[j], frame, mixture.lines[j]);
    mixture.lines[j].mass = std::max(totals.masses[j], square(kTraceOfOutliers));
  }
  update_odds(totals.odds, mixture);
  if (mixture.background.open)
    mixture.background.mass = std::max(totals.masses[mixture.size()], kTraceOfOutliers);
}

double log_likelihood_of(double log_intensity, const Mixture& mixture) {
  for (const Line& line : mixture.lines) log_intensity -= line.mass;
  return log_intensity - mixture.background.mass;
}

Membership refine(const Sample& sample, Steps steps, const Executor& executor, Mixture& mixture,
                  Membership membership) {
  // A step gains little if it adds less than this to the log likelihood, for each row of a line,
  // or of this share of the sample if that is more.
  constexpr double kLittle = 0.002, kLeastShare = 0.02;
  const Frame& frame = *sample.frame;
  double before = -kInfinity;
  for (int step = 0; step < steps.most; ++step) {
    executor.checkpoint();
    double count = 0;
    for (const Line& line : mixture.lines) count += line.count;
    const double now = log_likelihood_of(membership.log_intensity.dot(sample.draws), mixture);
    count = std::max(count, kLeastShare * sample.size());
    if (std::abs(now - std::exchange(before, now)) < kLittle * count && step > 1) break;
    maximise(totals_of(sample, mixture, membership, executor), frame, sample.others.size() == 0,
             mixture);
    if (steps.reshape) {
      for_each_line(sample, mixture.size(), executor, [&](Index j, int) {
        const Claim& claim = membership.claims[j];
        Line& line = mixture.lines[j];
        const Share share = claim.above(kFaintMember);
        if (!share.rows.empty())
          return line.reshape(sample.take(share.rows), share.weights(sample), frame);
        if (line.form == Form::kShaped) return;
        const Rows middle{line.middle.transpose(), {}};
        line.reshape(middle, Vector::Constant(1, kFaintMember), frame);
      });
    }
    membership = expect(sample, mixture, executor, std::move(membership));
  }
  return membership;
}

Line new_line(const Sample& sample, const Share& share, Index dim, Form form) {
  Line line(*sample.frame, dim);
  line.simplify(form == Form::kShaped ? Form::kEllipse : form);
  const Sums sums = line.sums(sample.take(share.rows), share.weights(sample), {}, *sample.frame);
  fit_under({}, sums, *sample.frame, line);
  // Effects that start too large would let the first E step forget which groups it was given.
  constexpr int kStepsForEffects = 4;
  for (int step = 0; step < kStepsForEffects && line.effects.size() > 0; ++step) {
    const Sums own =
        sums_with_effects(line, sample.take(share.rows), share.weights(sample), *sample.frame);
    fit_under({}, own, *sample.frame, line);
  }
  line.mass = share.probability.dot(select(sample.draws, share.rows)) + kTraceOfOutliers;
  if (form == Form::kShaped) {
    line.tails = kInfinity;
    line.reshape(sample.take(share.rows), share.weights(sample), *sample.frame);
  }
  return line;
}

}  // namespace lineclust
