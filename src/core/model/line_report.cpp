// A line's geometry, what is reported of it, and how it is saved.
#include "core/model/residuals.h"

namespace lineclust {
namespace {

/// The variance of Student's t with unit scale.
double variance_of_t(double freedom) { return 1 / (1 - 2 / freedom); }

}  // namespace

Matrix Line::noise_directions() const {
  Matrix directions = across();
  for (Index c = 0; c < codim(); ++c) directions.col(c) /= directions.col(c).squaredNorm();
  return directions - basis * Matrix(Matrix(readout().transpose()) * directions);
}

Vector Line::point_at(double position) const {
  return middle + (position - map.col(0).dot(middle - centre)) * type->first_axis(*this);
}

double Line::flatness() const {
  return codim() == 1 ? 0 : std::log(across().colwise().squaredNorm().cwiseInverse().mean()) / 2;
}

double Line::total_sigma() const {
  // lm() reports the unbiased noise, and the likelihood at its maximum.
  const double bias = unbiased || effects.size() > 0 ? 1 : count / std::max(count - anchors, 0.5);
  return std::sqrt(square(sigma * rms_growth) * variance_of_t(tails) * bias + wander.variance);
}

Outline Line::outline(const Frame& wide) const {
  const Index kept = basis.rows(), rest = wide.kept() - kept;
  Outline outline;
  outline.middle = middle;
  outline.basis = basis;
  outline.readout = readout();
  outline.spread = spread;
  Matrix directions = noise_directions();
  outline.dilution = Vector::Zero(dim());
  if (noise_along.size() > 0) {
    outline.dilution = square(blur()) * noise_along.cwiseQuotient(spread.cwiseAbs2());
  } else if (has_ends() && pivot < 0) {
    const Vector lengths = outline.readout.colwise().squaredNorm();
    outline.dilution = square(blur()) * spread.cwiseProduct(lengths).cwiseAbs2().cwiseInverse();
  }
  if (rest > 0) {
    const Matrix own = lift.size() > 0 ? lift : Matrix(Matrix::Zero(rest, 1 + dim()));
    const Matrix slopes = own.rightCols(dim());
    outline.middle.conservativeResize(wide.kept());
    outline.middle.tail(rest) =
        own.col(0) + slopes * Vector(outline.readout.transpose() * (middle - centre));
    outline.basis.conservativeResize(wide.kept(), dim());
    outline.basis.bottomRows(rest) = slopes;
    orthonormalise(outline.basis);
    outline.readout = outline.basis;
    directions.conservativeResizeLike(Matrix::Zero(wide.kept(), codim() + rest));
    directions.bottomRightCorner(rest, rest)
        .diagonal()
        .setConstant(wide.dropped_sigma / total_sigma());
  }
  if (codim() + rest == 1) outline.normal = across();
  outline.aliased = aliased;
  outline.sigma = total_sigma() / std::sqrt(variance_of_t(tails));
  outline.blur = blur();
  outline.user_sigma = user_noise(total_sigma(), directions, outline.basis, outline.normal, wide);
  // A regression as noisy as its response explains nothing.
  outline.aspect = blur() / (has_ends() ? length() : 2);
  const double widest = blur() / across().colwise().norm().minCoeff();
  outline.roundness = has_ends() ? widest / std::exp(spread.array().log().mean()) : outline.aspect;
  outline.tails = tails;
  outline.anchors = anchors;
  if (tails < kInfinity) outline.traits.emplace_back("heavy tails");
  if (wander.any()) outline.traits.emplace_back("bends");
  if (growth.rate != 0) outline.traits.emplace_back("grows");
  return outline;
}

Band Line::band(Matrix points, const Frame& wide) const {
  if (effects.size() > 0) {
    const Vector between = squared_lengths(effect_terms(points, wide) * effects);
    return {std::move(points), (between.array() + square(sigma)).sqrt()};
  }
  const Vector positions = project(points.leftCols(basis.rows())).col(0);
  const double even = (square(total_sigma()) - wander.variance) / square(rms_growth);
  return {std::move(points), (even * growth.squared(positions).array() + wander.variance).sqrt()};
}

// The equation is that of the straight flat, so to it a wander is noise.
Deviations LineType::deviations(const Line& line, const Rows& rows, const Frame& frame) const {
  Line straight = line;
  straight.wander = {};
  if (!line.unbiased) straight.sigma = line.total_sigma();
  Placement placement = straight.place(rows, frame);
  if (placement.variances.size() == 0)
    placement.variances = Vector::Constant(rows.size(), square(straight.sigma));
  placement.variances.array() += line.wander.variance / variance_of_t(line.tails);
  log_noise(straight, placement);
  return {placement.at.col(line.axes()),
          placement.variances.cwiseSqrt(),
          line.tails < kInfinity ? placement.robust : Vector::Ones(rows.size()),
          {(1 + 1 / line.tails) / (1 + 3 / line.tails), 2 / (1 + 3 / line.tails)}};
}

void Line::archive(Archive& archive, Index p) {
  form = Form::kShaped;
  bool regression = !has_ends();
  archive.number("regression", regression);
  if (archive.reading() && regression) type = &regression_type();
  archive.number("unbiased", unbiased);
  archive.field("centre", centre, p);
  archive.field("middle", middle, p);
  archive.field("spread", spread, Archive::kAsSaved, Archive::kPositive);
  const Index d = spread.size();
  require(d > 0 && d < p && (!regression || d == p - 1), "spread");
  archive.field("basis", basis, p, d);
  archive.field("map", map, p, regression ? 2 : p);
  archive.field("aliased", aliased, d, Archive::kNotNegative);
  archive.field("lift", lift, Archive::kAsSaved, d + 1);
  archive.optional("odds", odds);
  archive.optional("noise_along", noise_along, Archive::kNotNegative);
  require(noise_along.size() == 0 || noise_along.size() == d, "noise_along");
  archive.optional("effects", effects);
  archive.number("pivot", pivot);
  archive.number("sigma", sigma, Archive::kPositive);
  archive.number("swell", typical_scale, Archive::kPositive);
  archive.number("tails", tails, Archive::kAny);
  require(tails == kInfinity || tails == kHeavyTails, "tails");
  archive.number("growth_rate", growth.rate);
  archive.number("growth_from", growth.from);
  archive.number("rms_growth", rms_growth, Archive::kPositive);
  Matrix by_power = wander.coefficients.transpose();
  archive.field("wander", by_power, Archive::kAsSaved, p);
  if (by_power.size() > 0) wander.coefficients = by_power.transpose();
  archive.number("wander_middle", wander.middle);
  archive.number("wander_half", wander.half, Archive::kPositive);
  archive.number("wander_variance", wander.variance, Archive::kNotNegative);
  archive.number("weight", mass, Archive::kPositive);
  archive.number("count", count, Archive::kNotNegative);
  archive.number("known", known, Archive::kNotNegative);
  archive.number("anchors", anchors, Archive::kNotNegative);
  std::vector<Record>& records = archive.list("profiles", profiles.size());
  require(static_cast<Index>(records.size()) == (regression ? 0 : d), "profiles");
  profiles.resize(records.size());
  for (std::size_t a = 0; a < records.size(); ++a) {
    Archive part(records[a], archive.reading());
    profiles[a].archive(part);
  }
}

}  // namespace lineclust
