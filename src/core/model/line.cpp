#include "core/model/line.h"

#include "core/model/known_errors.h"

namespace lineclust {

Line::Line(const Frame& frame, Index dim)
    : type(frame.family.size() > 0 ? &generalised_type(frame.family)
           : frame.regression      ? &regression_type()
                                   : &flat_type()),
      centre(Vector::Zero(frame.kept())),
      basis(Matrix::Identity(frame.kept(), dim)),
      middle(centre),
      spread(Vector::Ones(dim)),
      aliased(Vector::Zero(dim)),
      unbiased(!frame.least_squares),
      effects(Matrix::Identity(frame.effects, frame.effects)) {
  map = Matrix::Identity(frame.kept(), frame.regression ? 2 : frame.kept());
  if (frame.regression) map.col(1) = Vector::Unit(frame.kept(), dim);
  simplify(Form::kEllipse);
}

void Line::simplify(Form plain) {
  form = has_ends() ? plain : Form::kBand;
  sigma *= rms_growth;
  tails = effects.size() > 0 ? kInfinity : kHeavyTails;
  growth = {};
  wander = {};
  profiles.clear();
  centre = middle;
  typical_scale = rms_growth = 1;
}

Placement Line::place(const Rows& rows, const Frame& frame, Placement spare) const {
  Placement placement;
  placement.squares = std::move(spare.squares);
  Matrix& at = placement.at = mapped_about(centre, rows.points, map, std::move(spare.at));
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

Vector Line::log_density(const Rows& rows, const Frame& frame, Placement& placement) const {
  Vector robust = std::move(placement.robust);
  placement = place(rows, frame, std::move(placement));
  placement.robust = std::move(robust);
  Vector result = type->log_density(*this, rows, frame, placement);
  if (effects.size() > 0) result += placement.grouped;
  // A band is taken to be as long as the scene is wide.
  if (form == Form::kBand && has_ends()) result.array() -= dim() * std::log(4.0);
  for (std::size_t a = 0; a < profiles.size(); ++a)
    profiles[a].add_log_density(placement.at.col(static_cast<Index>(a)), result);
  return result;
}

Vector Line::squared_distances(const Placement& placement, double more) const {
  if (placement.variances.size() == 0) return placement.squares / (square(sigma) + more);
  return placement.squares.array() / (placement.variances.array() + more);
}

// Every tail falls at least as fast as a fifth power, so the distances beyond the ends and across
// the flat, each over its scale, may multiply to a fifth root of the odds at the peak.
BoxTree::Test Line::reach(double least_intensity) const {
  if (form == Form::kBand || !has_ends()) return Component::reach(least_intensity);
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
  Matrix residuals = -type->drawn_scale(*this) * growth.at(first[0]) * deviates.transpose();
  if (tails < kInfinity) residuals *= std::sqrt(tails / chi_squared);
  if (wander.any()) wander.subtract(first, across(), residuals);
  point -= noise_directions() * Vector(residuals.transpose());
}

int Line::parameters() const {
  Index sum = (anchors + std::max<Index>(wander.degree() - 1, 0)) * codim() +
              type->has_dispersion() * codim() * (codim() + 1) / 2 + (tails < kInfinity) +
              (growth.rate != 0);
  if (has_ends()) sum += dim() * (dim() - 1) / 2;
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
    const double scene = has_ends() ? map.col(c).dot(frame.covariance * map.col(c)) : 1;
    sum += anchors * parameter_penalty(count * std::max(scene / square(blur()), 1.0));
  }
  // Each end could lie anywhere, so a short line pays more.
  for (const Profile& profile : profiles)
    sum +=
        2 * parameter_penalty(count / std::min(square(profile.sd), 1.0)) + profile.penalty(count);
  return sum;
}

}  // namespace lineclust
