#include "core/model/line.h"

#include "core/model/known_errors.h"
#include "core/support/elementwise.h"

namespace lineclust {

Line::Line(const Frame& frame, Index dim)
    : centre(Vector::Zero(frame.kept())),
      basis(Matrix::Identity(frame.kept(), dim)),
      middle(centre),
      spread(Vector::Ones(dim)),
      aliased(Vector::Zero(dim)),
      effects(Matrix::Identity(frame.effects, frame.effects)),
      regression_(frame.regression),
      unbiased_(!frame.least_squares) {
  map = Matrix::Identity(frame.kept(), regression_ ? 2 : frame.kept());
  if (regression_) map.col(1) = Vector::Unit(frame.kept(), dim);
  simplify(Form::kEllipse);
}

void Line::simplify(Form plain) {
  form = regression_ ? Form::kBand : plain;
  sigma *= rms_growth;
  tails = effects.size() > 0 ? kInfinity : kHeavyTails;
  growth = {};
  wander = {};
  profiles.clear();
  centre = middle;
  swell = rms_growth = 1;
}

Matrix Line::project(const Points& points) const { return mapped_about(centre, points, map); }

Placement Line::place(const Rows& rows, const Frame& frame) const {
  Placement placement;
  Matrix& at = placement.at = project(rows.points);
  if (wander.any()) wander.subtract(at.col(0), across(), at.rightCols(codim()));
  if (effects.size() > 0)
    placement.grouped = remove_effects({rows, frame, effects, sigma}, sigma, at.col(axes()));
  placement.squares = at.col(axes()).cwiseAbs2();
  for (Index c = axes() + 1; c < at.cols(); ++c) placement.squares += at.col(c).cwiseAbs2();
  if (growth.rate != 0) {
    placement.growth = growth.squared(at.col(0));
    placement.variances = square(sigma) * placement.growth;
  }
  if (rows.errors.size() > 0) {
    // With several directions across, a row's errors count by their mean over those.
    placement.known = error_covariances(rows, frame, across(), across()).cwiseMax(0);
    if (growth.rate == 0) placement.variances = Vector::Constant(rows.size(), square(sigma));
    placement.variances += placement.known;
  }
  return placement;
}

Vector Line::log_noise(Placement& placement) const {
  const bool even = placement.variances.size() == 0, heavy = tails < kInfinity;
  const Index n = placement.squares.size(), along = form == Form::kEllipse ? dim() : 0;
  const Index dims = codim() + along;
  double level = heavy ? student_log_constant(tails, dims) : -dims * std::log(2 * kPi) / 2;
  Vector result = even ? Vector(n) : placement.squares.cwiseQuotient(placement.variances);
  if (even) level -= codim() * std::log(sigma);
  const Vector weights = spread.head(along).array().square().inverse();
  for (Index a = 0; a < along; ++a) level -= std::log(spread[a]);
  placement.robust.resize(heavy ? n : 0);

  // In many directions the tails would outreach the outliers' own, so far out they are cut down.
  constexpr double kFar = 150, kCut = 200;
  const double cut = codim() > 2 ? 1 / square(kFar) : 0, scale = even ? 1 / square(sigma) : 1;
  const double *squares = (even ? placement.squares : result).data(), *at = placement.at.data();
  const double *weight = weights.data(), power = (tails + dims) / 2, shrink = 1 / tails;
  double *out = result.data(), *robust = placement.robust.data();
  for_lanes(n, [=](auto& i) LINECLUST_BODY {
    auto sum = i(squares) * scale;
    for (Index a = 0; a < along; ++a) sum += i(at + a * n) * i(at + a * n) * weight[a];
    if (!heavy) {
      i(out) = level - 0.5 * sum;
      return;
    }
    sum = 1 + sum * shrink;
    i(robust) = (1 + dims * shrink) / sum;
    const auto far = sum * cut;
    i.log(sum);
    i(out) = level - power * sum - (far < kCut ? far : kCut);
  });
  if (!even) result -= codim() / 2.0 * log_of(placement.variances);
  return result;
}

Vector Line::log_density(const Rows& rows, const Frame& frame, Placement& placement) const {
  placement = place(rows, frame);
  Vector result = log_noise(placement);
  if (effects.size() > 0) result += placement.grouped;
  // A band is taken to be as long as the scene is wide.
  if (form == Form::kBand && !regression_) result.array() -= dim() * std::log(4.0);
  for (std::size_t a = 0; a < profiles.size(); ++a)
    profiles[a].add_log_density(placement.at.col(static_cast<Index>(a)), result);
  return result;
}

// Every tail falls at least as fast as a fifth power, so the distances beyond the ends and across
// the flat, each over its scale, may multiply to a fifth root of the odds at the peak.
BoxTree::Test Line::reach(double least_intensity) const {
  if (form == Form::kBand || regression_) return Component::reach(least_intensity);
  const double depth = std::max(
      std::log(mass) - spread.array().log().sum() - codim() * std::log(sigma) - least_intensity,
      1.0);
  const double odds = std::exp(depth / Profile::kTailPower), deviates = std::sqrt(2 * depth);
  Matrix ends(4, dim());  // from, to, and the scale beyond each
  for (Index a = 0; a < dim(); ++a) {
    if (profiles.empty()) {
      ends.col(a) << -spread[a], spread[a], spread[a], spread[a];
    } else if (const Profile& own = profiles[a]; own.knots.empty()) {
      ends.col(a) << own.mean - deviates * own.sd, own.mean + deviates * own.sd, kTiny, kTiny;
    } else {
      ends.col(a) << own.knots.front(), own.knots.back(), own.tails[0], own.tails[1];
    }
  }
  const Vector stretch = map.colwise().norm();
  const double sway = wander.any() ? wander.coefficients.colwise().norm().sum() : 0;
  return [this, ends, stretch, odds, deviates, sway](const double* point, double radius) {
    double room = odds, factor = 1, squares = 0;
    for (Index a = 0; a < map.cols(); ++a) {
      double at = 0;
      for (Index c = 0; c < map.rows(); ++c) at += map(c, a) * (point[c] - centre[c]);
      const double slack = stretch[a] * (radius + sway);
      if (a >= dim()) {
        squares += square(std::max(std::abs(at) - slack, 0.0));
        continue;
      }
      room /= 1 + std::max({(ends(0, a) - at - slack) / ends(2, a),
                            (at - slack - ends(1, a)) / ends(3, a), 0.0});
      if (a == 0) factor = growth.at(at + std::copysign(slack, growth.rate));
    }
    const double width = tails == kInfinity ? deviates : std::sqrt(tails) * room;
    return room >= 1 && squares <= square(sigma * factor * width);
  };
}

void Line::draw(Random& random, Vector& point) const {
  Vector positions = Matrix(readout().transpose()) * Vector(point - centre), deviates(codim());
  for (std::size_t a = 0; a < profiles.size(); ++a)
    positions[static_cast<Index>(a)] = profiles[a].draw(random);
  point = centre + basis * positions;
  const Vector first = Vector::Constant(1, map.col(0).dot(point - centre));
  double chi_squared = 0;
  for (int term = 0; tails < kInfinity && term < tails; ++term)
    chi_squared += square(random.normal());
  for (Index c = 0; c < codim(); ++c) deviates[c] = random.normal();
  Matrix residuals = -sigma * growth.at(first[0]) * deviates.transpose();
  if (tails < kInfinity) residuals *= std::sqrt(tails / chi_squared);
  if (wander.any()) wander.subtract(first, across(), residuals);
  point -= noise_directions() * Vector(residuals.transpose());
}

int Line::parameters() const {
  Index sum = (anchors + std::max<Index>(wander.degree() - 1, 0)) * codim() +
              codim() * (codim() + 1) / 2 + (tails < kInfinity) + (growth.rate != 0);
  if (!regression_) sum += dim() * (dim() - 1) / 2;
  sum += effects.rows() * (effects.rows() + 1) / 2;
  for (const Profile& profile : profiles) sum += profile.parameters();
  return static_cast<int>(sum);
}

double Line::penalty(const Frame& frame) const {
  const double each = parameter_penalty(count);
  double sum =
      (1 + codim() * (codim() + 1) / 2.0 + (tails < kInfinity)) * each +
      ((growth.rate != 0) + (pivot >= 0) + std::max<Index>(wander.degree() - 1, 0) * codim()) *
          option_penalty(count);
  // The effects are seen once in each group.
  sum += effects.rows() * (effects.rows() + 1) / 2.0 * parameter_penalty(mass);
  // Each parameter of position could lie anywhere in the spread of all the points, and is known to
  // sigma / sqrt(count). So a thin line pays more than BIC would ask, in step with the number of
  // thin lines that chance could fill.
  for (Index c = axes(); c < map.cols(); ++c) {
    const double scene = regression_ ? 1 : map.col(c).dot(frame.covariance * map.col(c));
    sum += anchors * parameter_penalty(count * std::max(scene / square(blur()), 1.0));
  }
  // Each end could lie anywhere, so a short line pays more.
  for (const Profile& profile : profiles)
    sum +=
        2 * parameter_penalty(count / std::min(square(profile.sd), 1.0)) + profile.penalty(count);
  return sum;
}

}  // namespace lineclust
