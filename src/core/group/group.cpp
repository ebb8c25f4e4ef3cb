#include "core/group/group.h"

#include <map>

#include "core/estimate/constraint.h"
#include "core/model/cloud.h"

namespace lineclust {

Groups single_groups(const Sample& sample, const State& state) {
  Groups groups;
  for (int j = 0; j < state.size(); ++j) {
    Share share = state.share(j);
    if (share.rows.empty()) share = {{0}, Vector::Constant(1, 1e-9)};
    const Members members = share.members(sample);
    Sums sums;
    sums.count = sums.precision = members.weights.sum();
    sums.moments = weighted_moments(members.points, members.weights);
    groups.push_back(
        {{j}, std::move(share), state.mixture.pieces[j], sums, is_cloud(state.piece(j))});
  }
  return groups;
}

Group joined(const Sample& sample, const Mixture& mixture, const Group& a, const Group& b) {
  Share share = a.share + b.share;
  AnyPiece line = fit_piece(sample, share, a.line->dim(), mixture, Detail::kFull);
  line->known = std::max(a.line->known, b.line->known);
  Group group{a.pieces, std::move(share), std::move(line), a.sums, false, a.pieces.size()};
  group.pieces.insert(group.pieces.end(), b.pieces.begin(), b.pieces.end());
  group.sums.add(b.sums);
  return group;
}

bool may_join(const Group& a, const Group& b) {
  const int first = a.line->known, second = b.line->known;
  return !a.clutter && !b.clutter && (first == second || first == 0 || second == 0);
}

AnyPiece moved_to(const Sums& sums, const Group& group, const Mixture& mixture,
                  const Frame& frame) {
  AnyPiece line = group.line;
  line->flat.centre = sums.moments.mean;
  place_flat(sums, mixture.constraint, frame, *line);
  const Matrix readout = line->readout();
  line->spread = readout.cwiseProduct(sums.moments.covariance * readout)
                     .colwise()
                     .sum()
                     .cwiseAbs()
                     .cwiseSqrt();
  line->spread.array() += frame.least_sigma;
  line->blur = line->sigma = std::sqrt(variance_about(*line, sums)) + frame.least_sigma;
  return line;
}

double variance_about(const Piece& line, const Sums& sums) {
  return std::abs(line.projector().cwiseProduct(sums.scatter(line.flat.centre)).sum()) /
         (sums.precision * line.codim());
}

double variance_about(const Piece& line, const Frame& frame) {
  const Matrix covariance =
      frame.metric * Matrix(frame.covariance * Matrix(frame.metric.transpose()));
  return line.projector().cwiseProduct(covariance).sum() / line.codim();
}

double added_residual(const Group& a, const Group& b, const Mixture& mixture, const Frame& frame) {
  Sums both = a.sums;
  both.add(b.sums);
  const auto squares = [&](const Sums& sums) {
    return sums.count * square(moved_to(sums, a, mixture, frame)->thickness(frame));
  };
  return squares(both) - squares(a.sums) - squares(b.sums);
}

double entropy_of(const Piece& line) {
  const double unit = std::log(2 * kPi) / 2 + 0.5;
  return line.codim() * (std::log(line.blur) + unit) +
         (line.has_ends() ? (line.spread.array().log() + unit).sum() : 0);
}

Cut settle(const Problem& problem, Mixture mixture, const std::vector<int>& line_of,
           const Effort& effort) {
  mixture.typical_sigma = typical_sigma(mixture.pieces);
  Cut cut{refine(problem, std::move(mixture), effort), {}};
  std::map<int, std::size_t> place;
  Groups singles = single_groups(problem.sample, cut.state);
  for (std::size_t j = 0; j < singles.size(); ++j) {
    singles[j].clutter = line_of[j] < 0;
    if (line_of[j] < 0 || place.emplace(line_of[j], cut.groups.size()).second) {
      cut.groups.push_back(std::move(singles[j]));
    } else {
      Group& group = cut.groups[place[line_of[j]]];
      group = joined(problem.sample, cut.state.mixture, group, singles[j]);
    }
  }
  return cut;
}

double length_of(const Piece& line, const Frame& frame) {
  return Matrix(Matrix(frame.inverse_metric * line.flat.basis) * line.spread.asDiagonal()).norm();
}

int count_lines(const Groups& groups) {
  return static_cast<int>(std::count_if(groups.begin(), groups.end(),
                                        [](const Group& group) { return !group.clutter; }));
}

}  // namespace lineclust
