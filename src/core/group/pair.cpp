#include "core/group/pair.h"

#include <cmath>

namespace lineclust {

Pair::Pair(const Problem& problem, const Mixture& mixture, const Group& a, const Group& b)
    : frame_(problem.frame()), groups_{&a, &b} {
  constexpr Index kMostRows = 1000;
  RowList rows;
  std::vector<double> weights;
  for (const Group* group : groups_) {
    first_ = size_of(rows);
    const Share own = group->share.above(std::min(0.02, group->share.probability.maxCoeff() / 2));
    const Index stride = (size_of(own.rows) + kMostRows - 1) / kMostRows;
    for (Index i = 0; i < size_of(own.rows); i += stride) {
      rows.push_back(own.rows[i]);
      weights.push_back(stride * own.probability[i] * problem.sample.weights[own.rows[i]]);
    }
  }
  rows_ = problem.sample.take(rows);
  subjects_ = select(problem.sample.group, rows);
  weights_ = Eigen::Map<Vector>(weights.data(), size_of(rows));
  for (const int side : {0, 1}) {
    const Piece& line = *groups_[side]->line;
    placements_[side] = line.place(rows_, frame_);
    // A halo is part of the line, and no reason to call a neighbour a part of it.
    // Where rows come in groups, their mean is what tells one line from another.
    variances_[side] = placements_[side].variances(line.sigma) *
                       std::max(1 / problem.sample.group_weight, between_subjects(side));
  }
  Sums both = a.sums;
  both.add(b.sums);
  union_.emplace(moved_to(both, a, mixture, frame_));
  // The eye cannot part two lines that are closer than a small share of their length, unless all
  // the points are that close.
  constexpr double kVisible = 0.03;
  const double size = std::min((*union_)->has_ends() ? (*union_)->spread.minCoeff() : kInfinity,
                               std::sqrt(variance_about(**union_, frame_)));
  resolution_ = kVisible * size;
  noise_ = variances_[0].cwiseMax(variances_[1]).cwiseMax(square(resolution_));
  Sums scaled;
  const Vector precision = weights_.cwiseQuotient(noise_);
  scaled.precision = precision.sum();
  scaled.moments = weighted_moments(rows_.points, precision);
  common_ = moved_to(scaled, a, mixture, frame_)->place(rows_, frame_);
}

double Pair::separation() const {
  double sum = 0;
  for (const int side : {0, 1}) {
    const Vector gaps =
        squared_lengths(common_.residuals - placements_[side].residuals).cwiseQuotient(noise_);
    sum += std::sqrt(own(weights_, side).dot(own(gaps, side)) / own(weights_, side).sum());
  }
  return sum;
}

bool Pair::outnumbers(int side) const {
  const Vector shared = side_by_side();
  return own(shared, side).sum() > own(shared, 1 - side).sum();
}

double Pair::buried(int side) const {
  constexpr Index kMostTested = 40;
  constexpr double kReach = 3;  // in median residuals
  const int host = 1 - side;
  // The median, since strays make a band look wider than it is.
  const Vector deviates = own(placements_[host].squares.cwiseQuotient(variances_[host]), host);
  const Vector theirs = own(weights_, host), mine = own(weights_, side);
  double below = 0, median = 1;
  for (const Index i : order_of(deviates)) {
    if (below < theirs.sum() / 2) median = deviates[i];
    below += theirs[i];
  }
  const double width = square(kReach) * median / both().codim();
  double outnumbered = 0, total = 0;
  for (Index i = 0; i < mine.size(); i += 1 + mine.size() / kMostTested) {
    const Index row = i + side * first_;
    Vector near = squared_lengths(rows_.points.rowwise() - rows_.points.row(row));
    near = weights_.array() * (1 - near.array() / (width * variances_[host][row])).max(0);
    near[row] = 0;
    outnumbered += mine[i] * (own(near, host).sum() > own(near, side).sum());
    total += mine[i];
  }
  return outnumbered / total;
}

bool Pair::one_ridge(double far_share, double widest) const {
  // Equal bands two and a half noise levels apart dip this little.
  constexpr double kShallow = 0.85;
  constexpr int kSteps = 24;
  const Vector shared = side_by_side();
  const Vector squares = squared_lengths(placements_[0].residuals - placements_[1].residuals);
  const RowList order = order_of(squares.cwiseQuotient(noise_));
  Index far = 0;
  for (double below = 0, wanted = far_share * shared.sum(); below < wanted; ++far)
    below += shared[order[far]];
  if (far == 0) return false;
  const Index row = order[far - 1];
  // Precise lines are told apart by their points, however close they look.
  const double own_noise = std::max(variances_[0][row], variances_[1][row]);
  const double least = std::min(square(resolution_), 3 * own_noise),
               noise = std::max(own_noise, least);
  Vector heights = Vector::Zero(kSteps + 1);
  for (const int side : {0, 1}) {
    const double variance = std::max(variances_[side][row], least);
    const Vector from = Vector::LinSpaced(kSteps + 1, side, 1 - side);
    heights += own(shared, side).sum() * std::pow(variance / noise, -both().codim() / 2.0) *
               (-from.array().square() * squares[row] / (2 * variance)).max(-600).exp().matrix();
    if (!(own(shared, side).sum() > 0)) return squares[row] < square(std::min(widest, 2.0)) * noise;
  }
  for (int step = 1; step < kSteps; ++step) {
    if (heights[step] <
        kShallow * std::min(heights.head(step).maxCoeff(), heights.tail(kSteps - step).maxCoeff()))
      return false;
  }
  return squares[row] < square(widest) * noise;
}

bool Pair::other_noise_explains() const {
  Vector shared = side_by_side();
  for (const int side : {0, 1}) {
    const Vector core = 1 - own(groups_[side]->line->strayed(placements_[side]), side).array();
    shared.segment(side * first_, core.size()).array() *= core.array();
  }
  const double count = shared.sum();
  if (subjects_.size() > 0 || !(count > 3)) return false;
  const Matrix gap = placements_[0].residuals - placements_[1].residuals;
  const Vector normal = both().codim() > 1 ? Vector(gap.transpose() * shared)
                                           : Vector(both().normal().tail(gap.cols()));
  const auto across = [&](const Placement& placement) {
    return Vector(placement.residuals * Vector(normal.normalized()));
  };
  Vector density = Vector::Constant(shared.size(), 1e-300);
  for (const int side : {0, 1}) {
    const auto variance = variances_[side].array();
    density.array() +=
        own(shared, side).sum() / count *
        (-across(placements_[side]).array().square() / (2 * variance)).max(-600).exp() /
        (2 * kPi * variance).sqrt();
  }
  const double two = shared.dot(density.array().log().matrix());
  const RowList firm = rows_above(shared, shared.maxCoeff() / 10);
  // A sharp edge is best seen from the flat that runs along it.
  double even = -kInfinity, skewed = -kInfinity;
  for (const Placement* placement : {&common_, &placements_[0], &placements_[1]}) {
    const Vector residuals = across(*placement), inner = select(residuals, firm);
    even = std::max(
        even, -count * std::log((inner.maxCoeff() - inner.minCoeff()) * (count + 1) / (count - 1)));
    if (both().codim() > 1) continue;
    const double side = std::copysign(
        1.0, shared.dot((residuals.array() - shared.dot(residuals) / count).cube().matrix()));
    skewed = std::max(skewed, fit_trail(residuals, shared, side, both().sigma / 10).second);
  }
  // Slices of one even band are of like size. A few points beside many are no such slice.
  constexpr double kLeastSlice = 0.25;
  const double first = own(shared, 0).sum() / count;
  if (two < even && std::min(first, 1 - first) > kLeastSlice) return true;
  return two < skewed + (both().dim() + 2) * parameter_penalty(count);
}

double Pair::overlap() const {
  if (!both().has_ends()) return 1;
  double most = 0;
  for (const int side : {0, 1}) {
    most = std::max(most, own(weights_, 1 - side).dot(own(within(side), 1 - side)) /
                              own(weights_, 1 - side).sum());
  }
  return most;
}

bool Pair::touches() const {
  const Vector offset = groups_[1]->sums.moments.mean - groups_[0]->sums.moments.mean;
  const Vector position = rows_.points * offset.normalized();
  Interval mean{}, sd{};
  double sparsest = kInfinity;
  for (const int side : {0, 1}) {
    const Moments moments = weighted_moments(own(position, side), own(weights_, side));
    mean[side] = moments.mean[0];
    sd[side] = std::sqrt(moments.covariance(0, 0)) + frame_.least_sigma;
    sparsest = std::min(sparsest, own(weights_, side).sum() / (std::sqrt(12.0) * sd[side]));
  }
  // The nearest two firm points, of those at the ends that face each other.
  const Vector firm = (weights_.array() > 0.3).cast<double>();
  double nearest = kInfinity;
  Vector junction = rows_.points.row(0);
  const double border = (own(Vector((firm.array() > 0).select(position, mean[0])), 0).maxCoeff() +
                         own(Vector((firm.array() > 0).select(position, mean[1])), 1).minCoeff()) /
                        2;
  const Vector away = (firm.array() > 0).select((position.array() - border).abs(), kInfinity);
  const RowList ends[2] = {order_of(own(away, 0)), order_of(own(away, 1))};
  constexpr Index kEndRows = 20;
  for (Index i = 0; i < std::min(kEndRows, size_of(ends[0])) && firm[ends[0][i]] > 0; ++i) {
    for (Index j = 0; j < std::min(kEndRows, size_of(ends[1])) && firm[first_ + ends[1][j]] > 0;
         ++j) {
      const double distance =
          (rows_.points.row(ends[0][i]) - rows_.points.row(first_ + ends[1][j])).norm();
      if (distance < nearest)
        junction = (rows_.points.row(ends[0][i]) + rows_.points.row(first_ + ends[1][j])) / 2;
      nearest = std::min(nearest, distance);
    }
  }
  // The ends are within a few spacings, and the points around them half as dense as the sparser
  // line.
  constexpr double kSpacings = 3, kWindow = 0.6;
  const double grain = (frame_.metric * frame_.resolution).norm();
  const double spacing = std::max(1 / sparsest, grain / 2),
               sigma = std::max(groups_[0]->line->blur, groups_[1]->line->blur);
  const double reach = std::max(std::min(sd[0], sd[1]) * kWindow, 2 * spacing);
  const double found = ((position.array() - junction.dot(offset.normalized())).abs() < reach)
                           .select(weights_, 0)
                           .sum();
  return nearest < kSpacings * (spacing + sigma) && found > reach * sparsest;
}

double Pair::chance(int rivals) const {
  const double width = std::max(both().sigma, std::sqrt(noise_.minCoeff()));
  const Vector offset = groups_[1]->sums.moments.mean - groups_[0]->sums.moments.mean;
  const double shorter =
      std::min(groups_[0]->line->spread.maxCoeff(), groups_[1]->line->spread.maxCoeff());
  const double each =
      std::pow(width / offset.norm() * std::min(1.0, width / shorter), both().codim());
  const double nearer = std::min(1.0, (frame_.inverse_metric * offset).squaredNorm() / 4);
  return each * rivals * std::max(1.0, rivals * nearer);
}

Vector Pair::own(const Vector& values, int side) const {
  return side == 0 ? values.head(first_) : values.tail(values.size() - first_);
}

double Pair::between_subjects(int side) const {
  if (subjects_.size() == 0) return 1;
  Matrix means = placements_[side].residuals;
  for_each_run(subjects_, [&](Index first, Index size) {
    for (Index c = 0; c < means.cols(); ++c)
      means.col(c).segment(first, size).setConstant(means.col(c).segment(first, size).mean());
  });
  // Pieces that slice up one spread of subjects each see too little of it.
  constexpr double kSliced = 1.5;
  const Vector weights = own(weights_, side);
  return kSliced * weights.dot(own(squared_lengths(means), side)) /
         (weights.dot(own(placements_[side].squares, side)) + 1e-300);
}

Vector Pair::side_by_side() const {
  return both().has_ends() ? Vector(weights_.cwiseProduct(within(0)).cwiseProduct(within(1)))
                           : weights_;
}

Vector Pair::within(int side) const {
  Vector inside = Vector::Ones(weights_.size());
  const Vector firm =
      own(weights_, side).array() - std::min(0.3, own(weights_, side).maxCoeff() / 2);
  for (Index a = 0; a < both().dim(); ++a) {
    const Vector along = common_.along.col(a), ends = select(own(along, side), rows_above(firm, 0));
    inside =
        (along.array() >= ends.minCoeff() && along.array() <= ends.maxCoeff()).select(inside, 0);
  }
  return inside;
}

}  // namespace lineclust
