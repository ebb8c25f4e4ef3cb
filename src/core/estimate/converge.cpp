#include "core/estimate/converge.h"

#include "core/estimate/passes.h"
#include "core/model/regression_type.h"

namespace lineclust {
namespace {

/// A column for each line: its equation, its log noise and log mass, and any odds. The constraints
/// are linear in these, so they hold for any blend of mixtures that meet them.
Matrix parameters_of(const Mixture& mixture) {
  const Line& first = mixture.lines[0];
  Matrix all(first.dim() + 3 + first.odds.size(), mixture.size());
  for (int j = 0; j < mixture.size(); ++j) {
    const Line& line = mixture.lines[j];
    all.col(j).head(line.dim() + 3) << equation_of(line),
        line.type->has_dispersion() ? std::log(line.sigma) : 0, std::log(line.mass);
    all.col(j).tail(line.odds.size()) = line.odds;
  }
  return all;
}

Mixture with_parameters(Mixture mixture, const Matrix& all) {
  for (int j = 0; j < mixture.size(); ++j) {
    Line& line = mixture.lines[j];
    const Index terms = line.dim() + 1;
    set_equation(all.col(j).head(terms), line);
    if (line.type->has_dispersion()) line.sigma = std::max(std::exp(all(terms, j)), line.least);
    line.mass = std::exp(all(terms + 1, j));
    line.odds = all.col(j).tail(line.odds.size());
  }
  return mixture;
}

double odds_penalty(const Mixture& mixture) {
  double sum = 0;
  for (const Line& line : mixture.lines) sum += line.odds.squaredNorm();
  return kOddsPrecision * sum / 2;
}

}  // namespace

Likelihood::Likelihood(const Table& table, const std::shared_ptr<const Frame>& frame,
                       const Executor& executor)
    : executor_(executor), size_(table.size()) {
  std::vector<std::vector<Sample>> slices(kSlices);
  for_each_chunk(table, frame, 1, false, executor,
                 [&](const Chunk& chunk) { slices[chunk.slice].push_back(chunk.sample); });
  for (std::vector<Sample>& slice : slices)
    std::move(slice.begin(), slice.end(), std::back_inserter(chunks_));
  for (const Sample& chunk : chunks_) {
    total_ += chunk.total;
    draws_ += chunk.total_draws;
  }
}

Likelihood::Step Likelihood::step_from(Mixture mixture) const {
  executor_.checkpoint();
  std::vector<Totals> parts(chunks_.size());
  executor_.for_each(static_cast<Index>(parts.size()), [&](Index c, int) {
    parts[c] = totals_of(chunks_[c], mixture, expect(chunks_[c], mixture, executor_), executor_);
  });
  for (std::size_t c = 1; c < parts.size(); ++c) parts[0].add(parts[c]);
  const double value = log_likelihood_of(parts[0].log_intensity, mixture) - odds_penalty(mixture);
  Mixture next = mixture;
  maximise(parts[0], *chunks_[0].frame, true, next);
  return {std::move(mixture), std::isnan(value) ? -kInfinity : value, std::move(next)};
}

// A step of scoring may overshoot, and is then halved. Rounding error is no overshoot.
Likelihood::Step Likelihood::step_beyond(const Step& step) const {
  constexpr int kMostHalvings = 12;
  const double least = step.value - 1e-13 * std::abs(step.value);
  Step next = step_from(step.to);
  for (int i = 0; i < kMostHalvings && next.value < least; ++i) {
    next = step_from(
        with_parameters(step.to, (parameters_of(step.from) + parameters_of(next.from)) / 2));
  }
  return next.value < least ? step : next;
}

// Varadhan and Roland's SQUAREM leaps along the path of two steps.
double Likelihood::converge(Mixture& mixture, Index cycles) const {
  constexpr double kSettled = 1e-8, kLongerLeap = 4;
  double mass = 0, longest = kLongerLeap;
  for (const Line& line : mixture.lines) mass += line.mass;
  for (Line& line : mixture.lines) {
    line.simplify(Form::kBand);
    line.tails = kInfinity;
    line.mass *= draws_ / mass;
  }
  mixture.background = {0, false};
  Step now = step_from(mixture);
  for (Index cycle = 0; cycle < cycles; ++cycle) {
    Step next = step_beyond(now);
    const Matrix start = parameters_of(now.from), first = parameters_of(next.from) - start;
    const Matrix bend = parameters_of(next.to) - start - 2 * first;
    const double leap = bounded(first.norm() / bend.norm(), 1, longest);
    Step far = step_from(
        step_from(with_parameters(next.to, start + 2 * leap * first + square(leap) * bend)).to);
    const bool gains = far.value >= next.value;
    if (leap == longest)
      longest = gains ? longest * kLongerLeap : std::max(longest / kLongerLeap, 2.0);
    const double before = std::exchange(now, std::move(gains ? far : next)).value;
    if (!(now.value - before > kSettled + 1e-13 * std::abs(before))) break;
  }
  mixture = std::move(now.from);
  // From the Poisson process in standard units to a density in the user's.
  return now.value + odds_penalty(mixture) + draws_ * (1 - std::log(draws_)) -
         total_ * chunks_[0].frame->log_unit();
}

}  // namespace lineclust
