#include "core/model/generalised_type.h"

#include "core/model/regression_type.h"

namespace lineclust {
namespace {

/// The columns of a table's `responses`.
enum : Index { kResponse, kTrials, kStart, kLogConstant, kResponseColumns };

/// The change in the linear predictor for one unit of the last working coordinate.
double link_unit(const Frame& frame) {
  const Index last = frame.kept() - 1;
  return frame.scale[last] * frame.inverse_metric(last, last);
}

class GeneralisedType final : public RegressionType {
 public:
  explicit GeneralisedType(const Family& family) : family_(family) {}

  bool has_dispersion() const override { return family_.has_dispersion(); }

  // The noise is drawn on the scale of the response: see draw_responses().
  double drawn_scale(const Line&) const override { return 0; }

  Vector log_density(const Line& line, const Rows& rows, const Frame& frame,
                     Placement& placement) const override {
    Vector result = family_.log_kernel(rows.responses.col(kResponse), rows.responses.col(kTrials),
                                       predictor(rows, placement, frame));
    if (has_dispersion())
      result = result.array() / square(line.sigma * link_unit(frame)) - std::log(line.sigma);
    return result + rows.responses.col(kLogConstant);
  }

  // One step of Fisher's scoring is the least squares of these.
  Sums sums(const Line& line, const Rows& rows, const Vector& weights, const Placement& placement,
            const Frame& frame) const override {
    const Family::Working step = working(rows, placement, frame);
    const Vector robust = weights.cwiseProduct(step.weights);
    Sums sums;
    sums.count = weights.sum();
    sums.precision = robust.sum() / dispersion(line);
    if (!(sums.count > std::sqrt(kTiny) && sums.precision > 0 && sums.precision < kInfinity))
      return {};
    Matrix points = rows.points;
    points.rightCols(1) += step.residuals;
    if (placement.at.size() > 0) points.rightCols(1) -= placement.at.rightCols(1);
    sums.moments = weighted_moments(points, robust);
    sums.robust = robust.sum();
    sums.misfit = placement.at.size() > 0 ? robust.dot(step.residuals.cwiseAbs2()) : 0;
    return sums;
  }

  // The scatter gives the noise about the new flat, unless that is lost in its rounding error.
  void fit_noise(Line& line, const Vector& anchor, const Sums& sums,
                 const Frame& frame) const override {
    const Vector normal = line.map.col(1);
    const Matrix scatter = sums.scatter(anchor) * (sums.robust / sums.precision);
    const double slack = 10 * kResolved * normal.cwiseAbs2().dot(scatter.diagonal());
    const double rough = normal.dot(scatter * normal);
    const double squares = sums.misfit > 0 && !family_.is_linear()
                               ? sums.misfit
                               : std::clamp(sums.misfit, rough - slack, rough + slack);
    const double variance = has_dispersion() ? squares / sums.count : sums.count / sums.robust;
    line.least = std::max(frame.least_sigma, std::sqrt(rounding(line, {}, frame).sum()));
    line.sigma = std::max(std::sqrt(std::max(variance, 0.0)), line.least);
  }

  void shape_noise(Line& line, const Rows&, const Vector&, const Frame&, Placement&,
                   const Positions&) const override {
    line.tails = kInfinity;
  }

  Deviations deviations(const Line& line, const Rows& rows, const Frame& frame) const override {
    const Family::Working step = working(rows, line.place(rows, frame), frame);
    const double size = has_dispersion() ? line.total_sigma() : 1;
    return {step.residuals,
            size * (step.weights.array() + kTiny).rsqrt(),
            Vector::Ones(rows.size()),
            {1, 2},
            has_dispersion()};
  }

 private:
  double dispersion(const Line& line) const { return has_dispersion() ? square(line.sigma) : 1; }

  /// With no placement it is that of the rows' own last coordinate.
  static Vector predictor(const Rows& rows, const Placement& placement, const Frame& frame) {
    if (placement.at.size() == 0) return rows.responses.col(kStart);
    return rows.responses.col(kStart) - link_unit(frame) * placement.at.col(1);
  }

  /// In working units.
  Family::Working working(const Rows& rows, const Placement& placement, const Frame& frame) const {
    Family::Working step =
        family_.working(rows.responses.col(kResponse), rows.responses.col(kTrials),
                        predictor(rows, placement, frame));
    step.residuals /= link_unit(frame);
    if (!has_dispersion()) step.weights *= square(link_unit(frame));
    return step;
  }

  Family family_;
};

}  // namespace

Family family_of(const Vector& codes) {
  require(codes.size() == 2 && codes.cwiseAbs().maxCoeff() < 1e3, "family");
  return {static_cast<int>(codes[0]), static_cast<int>(codes[1])};
}

const LineType& generalised_type(const Vector& codes) {
  constexpr int kLinks = static_cast<int>(Family::Link::kCauchit) + 1;
  constexpr int kKinds = static_cast<int>(Family::Kind::kBinomial) + 1;
  static const std::vector<GeneralisedType> types = [] {
    std::vector<GeneralisedType> all;
    all.reserve(std::size_t{kKinds} * kLinks);
    for (int i = 0; i < kKinds * kLinks; ++i) all.emplace_back(Family(i / kLinks, i % kLinks));
    return all;
  }();
  const Family family = family_of(codes);
  return types[family.kind_code() * kLinks + family.link_code()];
}

Table with_responses(const Table& table, const Vector& codes, const Vector& trials,
                     const Vector& offset) {
  const Family family = family_of(codes);
  const Index n = table.size();
  require(trials.size() == 0 || trials.size() == n, "trials");
  require(offset.size() == 0 || offset.size() == n, "offset");
  const Vector response = table.points.rightCols(1);
  const Vector counts = trials.size() > 0 ? trials : Vector::Ones(n);
  Matrix points = table.points, responses(n, kResponseColumns);
  responses << response, counts, family.start(response, counts),
      family.log_constant(response, counts);
  points.rightCols(1) = responses.col(kStart);
  if (offset.size() > 0) points.rightCols(1) -= offset;
  Table result = table.with_points(std::move(points));
  result.responses = std::move(responses);
  return result;
}

void draw_responses(const Table& table, const Frame& frame, const Vector& noise, Random& random,
                    Matrix& points) {
  const Family family = family_of(frame.family);
  const Vector mean =
      family.mean(points.rightCols(1) + (table.responses.col(kStart) - table.points.rightCols(1)));
  for (Index i = 0; i < mean.size(); ++i) {
    points(i, points.cols() - 1) = family.draw(random, mean[i], table.responses(i, kTrials),
                                               noise[i] * std::abs(link_unit(frame)));
  }
}

}  // namespace lineclust
