#include "core/search/candidate.h"

namespace lineclust {

double aspect_of(const Line& line) {
  const double narrowest = line.codim() == 1 ? 1 : line.across().colwise().norm().minCoeff();
  return line.blur() / narrowest / line.length();
}

bool Setup::uses(const char* name) const {
  return std::find(options.without.begin(), options.without.end(), name) == options.without.end();
}

int Candidate::k() const {
  return static_cast<int>(std::count_if(lines.begin(), lines.end(),
                                        [](const auto& own) { return !own->line.clutter; }));
}

double Candidate::held() const {
  double mass = 0;
  for (const auto& own : lines) mass += own->line.clutter ? 0 : own->line.mass;
  return mass;
}

Mixture Candidate::mixture() const {
  Mixture mixture{{}, background, constraint};
  mixture.lines.reserve(lines.size());
  for (const auto& own : lines) mixture.lines.push_back(own->line);
  return mixture;
}

std::shared_ptr<const Priced> unpriced(Line line) {
  return std::make_shared<const Priced>(Priced{std::move(line), {}, {}});
}

PricedLines price_lines(const Problem& problem, const Sample& sample, const Mixture& mixture,
                        const Membership& membership, const std::vector<double>& examined) {
  constexpr double kTrace = 1e-12, kPricePerRow = 2;
  const double limit = problem.options.max_sigma;
  const Frame wide = limit < kInfinity ? problem.frame().widened() : Frame();
  PricedLines lines(mixture.size());
  for_each_line(sample, mixture.size(), problem.executor, [&](Index j, int) {
    const auto own = std::make_shared<Priced>();
    Line& line = own->line = mixture.lines[j];
    own->examined = examined[j];
    lines[j] = own;
    if (!problem.score.is_measuring()) {
      own->price = problem.score.of_line(line, {}, sample);
      return;
    }
    // Clutter by the user's rule pays what it would as a line.
    if (limit < kInfinity) line.clutter = false;
    // A line that has lost every row is measured on a trace of all.
    const Claim& claim = membership.claims[j];
    Claim trace;
    if (!(claim.probability.sum() > kTrace)) {
      trace.placement = line.place(sample, problem.frame());
      trace.probability = Vector::Constant(sample.size(), kTrace);
    }
    own->footprint = footprint_of(line, trace.probability.size() > 0 ? trace : claim,
                                  membership.outlier, sample);
    own->terms = measure_line(line, own->footprint, sample, mixture.constraint);
    own->price = problem.score.of_line(line, own->terms, sample);
    // Clutter escapes k and the constraints, so a line must not pass for it. And a line that wins
    // no row is no finding, however much likelihood it adds.
    if (line.clutter ? !is_round(line) : !(claim.probability.array() > 0.5).any())
      own->price += kPricePerRow * line.count;
    if (limit < kInfinity) line.clutter = line.known == 0 && line.outline(wide).user_sigma > limit;
    // The user has said that real lines are thin, so a thick one is the less likely reading.
    if (limit < kInfinity && line.clutter) own->price += kPricePerRow * line.count;
  });
  return lines;
}

std::optional<Pair> pair_of(const Problem& problem, const Priced& a, const Priced& b) {
  if (a.line.known > 0 && b.line.known > 0) return std::nullopt;
  const auto relation = relation_of(a.line, a.footprint, b.line, b.footprint, problem.frame());
  if (!relation) return std::nullopt;
  Terms terms = measure_pair(*relation, problem.sample);
  if (problem.options.max_sigma < kInfinity && (a.line.clutter || b.line.clutter))
    terms.amounts.setZero();
  const double price = problem.score.of_pair(terms);
  return Pair{std::move(terms), price, relation->thickening, relation->distance / relation->noise};
}

double price_of(const Problem& problem, const Background& background) {
  if (!problem.score.is_measuring()) return 0;
  // Where the user allows no outliers the search may still pass through them, but each costs what
  // it would with the background closed.
  const bool barred = problem.options.outliers == Outliers::kNo && background.open;
  // One that the user asks for is paid for, even if it stays empty.
  const Background paid{background.mass,
                        background.open || problem.options.outliers == Outliers::kYes};
  return problem.score.of_background(paid, problem.sample) +
         (barred ? background.mass * std::log(background.mass / kTraceOfOutliers) : 0);
}

}  // namespace lineclust
