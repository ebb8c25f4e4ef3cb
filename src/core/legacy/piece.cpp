#include "core/legacy/piece.h"

#include "core/geometry/flat.h"
#include "core/legacy/profile.h"

namespace lineclust::legacy {
namespace {

/// exp(), which is slow where it underflows.
Vector safe_exp(const Vector& values) { return values.array().max(-600).min(600).exp(); }

/// Its noise is normal with a wider halo, or in format 1 perhaps Student's t. There, with s the
/// position along a line in standard deviations, the line is displaced by bend * (s^2 - skew * s -
/// 1), and its noise multiplied by exp(flare * s). A cloud is a normal density that fills the
/// space.
class Piece final : public Component {
 public:
  explicit Piece(std::string kind) : kind_(std::move(kind)) {}

  std::string kind() const override { return kind_; }
  Index dim() const override { return flat_.dim(); }

  int parameters() const override {
    if (codim() == 0) return dim() * (dim() + 3) / 2;
    int sum = anchors_ * codim() + 1 + (halo_share_ > 0 ? 2 : 0) + (growth_rate_ != 0);
    if (!regression()) sum += dim() * (dim() - 1) / 2;
    for (const Profile& profile : profiles_) sum += profile.parameters();
    return sum + (bend_.size() > 0 ? codim() : 0) + (flare_ != 0);
  }

  Vector log_density(const Rows& rows, const Frame& frame, Placement& /*unused*/) const override {
    if (codim() == 0) {
      const Matrix deviates = flat_.along(rows.points) * spread_.cwiseInverse().asDiagonal();
      return -(squared_lengths(deviates).array() + dim() * std::log(2 * kPi)) / 2 -
             spread_.array().log().sum();
    }
    const Placed placed = place(rows, frame);
    Vector result = log_noise(placed);
    for (Index a = 0; a < dim() && !regression(); ++a)
      profiles_[a].add_log_density(placed.along.col(a), result);
    return result;
  }

  void draw(Random& random, Vector& point) const override {
    if (regression()) {
      const double factor = growth_rate_ != 0 ? growth_at(point.head(dim()).dot(rising_)) : 1;
      point[dim()] +=
          draw_sigma(random) * factor * random.normal() - normal().dot(point - flat_.centre);
      return;
    }
    Vector positions(dim()), deviates(point.size());
    for (Index a = 0; a < dim(); ++a)
      positions[a] = codim() == 0 ? spread_[a] * random.normal() : profiles_[a].draw(random);
    point = flat_.centre + flat_.basis * positions;
    if (codim() == 0) return;
    for (Index c = 0; c < point.size(); ++c) deviates[c] = random.normal();
    deviates -= flat_.basis * Vector(flat_.basis.transpose() * deviates);
    const double s = standardised(positions[0]);
    point += draw_sigma(random) * growth_at(positions[0]) * std::exp(flare_ * s) * deviates;
    if (bend_.size() > 0) point += (s * (s - skew_) - 1) * bend_;
  }

  Outline outline(const Frame& wide) const override {
    const Index p = flat_.centre.size();
    Outline outline;
    outline.middle = flat_.centre;
    for (std::size_t a = 0; a < profiles_.size(); ++a)
      outline.middle += profiles_[a].mean * flat_.basis.col(static_cast<Index>(a));
    outline.basis = flat_.basis;
    outline.readout = regression() ? Matrix(Matrix::Identity(p, dim())) : flat_.basis;
    outline.spread = spread_;
    if (codim() == 1) outline.normal = normal();
    outline.aliased = regression() ? aliased_ : Vector(Vector::Zero(dim()));
    outline.dilution = !regression() * (sigma_ / spread_.array()).square();
    outline.sigma = outline.blur = sigma_;
    outline.user_sigma =
        user_noise(total_sigma(), Matrix::Identity(p, p), flat_.basis, outline.normal, wide);
    // The metric keeps volumes, so it thins a flat across by as much as it stretches it along.
    const Vector stretch = Matrix(wide.inverse_metric * flat_.basis).colwise().norm();
    outline.aspect = regression() ? sigma_ / 2
                                  : sigma_ * std::pow(stretch.prod(), -1.0 / codim()) /
                                        stretch.cwiseProduct(spread_).minCoeff();
    outline.tails = tails_;
    outline.anchors = anchors_;
    if (halo_share_ > 0.01) outline.traits.emplace_back("strays");
    if (tails_ < kInfinity) outline.traits.emplace_back("heavy tails");
    if (bend_.size() > 0) outline.traits.emplace_back("bends");
    if (growth_rate_ != 0 || flare_ != 0) outline.traits.emplace_back("grows");
    return outline;
  }

  Band band(Matrix points, const Frame& wide) const override {
    const Placed placed = place({points, {}}, wide);
    points.rightCols(placed.residuals.cols()) -= placed.residuals;
    return {std::move(points), placed.variances(total_sigma()).cwiseSqrt()};
  }

  Deviations deviations(const Rows& rows, const Vector& weights,
                        const Frame& frame) const override {
    const Placed placed = place(rows, frame);
    const Vector variances = placed.variances(sigma_);
    Deviations result{placed.residuals * Vector(normal().tail(placed.residuals.cols())),
                      variances.cwiseSqrt(),
                      (1 + 1 / tails_) / (1 + placed.squares.array() / variances.array() / tails_),
                      {(1 + 1 / tails_) / (1 + 3 / tails_), 2 / (1 + 3 / tails_)}};
    if (halo_share_ == 0) return result;
    const Vector odds = safe_exp(log_normal(placed, sigma_) - log_normal(placed, halo_sigma_));
    const Vector strayed = halo_share_ / (halo_share_ + (1 - halo_share_) * odds.array());
    result.robustness =
        1 + strayed.array() * (variances.array() / placed.variances(halo_sigma_).array() - 1);
    const Vector pull = result.residuals.array() / result.sd.array() * result.robustness.array();
    const double position = weights.dot(pull.cwiseAbs2()) / weights.sum();
    result.efficiency = {position, 2 * position};
    return result;
  }

  void archive(Archive& archive, Index p) override {
    archive.field("centre", flat_.centre, p);
    archive.field("spread", spread_, Archive::kAsSaved, Archive::kPositive);
    require(spread_.size() > 0 && spread_.size() <= p, "spread");
    archive.field("basis", flat_.basis, p, spread_.size());
    archive.number("sigma", sigma_, Archive::kPositive);
    archive.number("halo_share", halo_share_, Archive::kNotNegative);
    require(halo_share_ < 1, "halo_share");
    archive.number("halo_sigma", halo_sigma_,
                   halo_share_ > 0 ? Archive::kPositive : Archive::kFinite);
    archive.number("growth_base", growth_base_, Archive::kPositive);
    archive.number("growth_rate", growth_rate_);
    archive.number("growth_from", growth_from_);
    archive.number("weight", mass, Archive::kPositive);
    archive.number("known", known, Archive::kNotNegative);
    archive.number("anchors", anchors_, Archive::kNotNegative);
    require((codim() == 0) == (kind_ == "cloud") && (!regression() || codim() == 1), "basis");
    if (codim() == 0) return;
    if (regression()) {
      archive.field("aliased", aliased_, dim(), Archive::kNotNegative);
      if (growth_rate_ != 0) archive.field("rising", rising_, dim());
      return;
    }
    std::vector<Record>& records = archive.list("profiles", profiles_.size());
    require(static_cast<Index>(records.size()) == dim(), "profiles");
    profiles_.resize(records.size());
    for (std::size_t a = 0; a < records.size(); ++a) {
      Archive part(records[a], archive.reading());
      profiles_[a].archive(part);
    }
    if (kind_ == "flat") return;
    archive.number("tails", tails_, Archive::kAny);
    require(tails_ == kInfinity || tails_ == 4, "tails");
    archive.field("bend", bend_, Archive::kAsSaved);
    require(bend_.size() == 0 || bend_.size() == p, "bend");
    archive.number("skew", skew_);
    archive.number("flare", flare_);
  }

 private:
  struct Placed {
    Matrix along, residuals;
    Vector squares, growth, known;

    Vector variances(double sigma) const { return square(sigma) * growth + known; }
  };

  bool regression() const { return kind_ == "regression"; }
  Index codim() const { return flat_.centre.size() - dim(); }

  double growth_at(double position) const {
    return growth_rate_ == 0
               ? 1
               : growth_base_ + std::max(0.0, growth_rate_ * (position - growth_from_));
  }

  double standardised(double position) const {
    constexpr double kReach = 2.5;
    return std::clamp((position - profiles_[0].mean) / profiles_[0].sd, -kReach, kReach);
  }

  double total_sigma() const {
    return std::sqrt(((1 - halo_share_) * square(sigma_) + halo_share_ * square(halo_sigma_)) /
                     (1 - 2 / tails_));
  }

  double draw_sigma(Random& random) const {
    const double first = random.uniform();
    if (tails_ == kInfinity) return first < halo_share_ ? halo_sigma_ : sigma_;
    // A chi-squared variable on 4 degrees of freedom, over 4.
    return sigma_ / std::sqrt(-std::log(first * random.uniform()) / 2);
  }

  Matrix projector() const {
    const Index p = flat_.centre.size();
    if (regression()) return normal() * normal().transpose();
    return Matrix::Identity(p, p) - flat_.basis * Matrix(flat_.basis.transpose());
  }

  Vector normal() const {
    if (regression()) {
      Vector coefficients = Vector::Ones(dim() + 1);
      coefficients.head(dim()) = -flat_.basis.row(dim());
      return coefficients;
    }
    const Matrix across = projector();
    Index largest = 0;
    across.diagonal().maxCoeff(&largest);
    return across.col(largest).normalized();
  }

  Placed place(const Rows& rows, const Frame& frame) const {
    Placed placed;
    placed.growth = Vector::Ones(rows.size());
    const auto grown = [&](double position) { return square(growth_at(position)); };
    if (regression()) {
      placed.residuals = Matrix(rows.points.rowwise() - flat_.centre.transpose()) * normal();
      if (growth_rate_ != 0)
        placed.growth = Vector(Matrix(rows.points.leftCols(dim())) * rising_).unaryExpr(grown);
    } else {
      placed.along = flat_.along(rows.points);
      placed.residuals = flat_.residuals(rows.points, placed.along);
      const Vector s = placed.along.col(0).unaryExpr([&](double u) { return standardised(u); });
      for (Index c = 0; c < bend_.size(); ++c)
        placed.residuals.col(c).array() -= bend_[c] * (s.array() * (s.array() - skew_) - 1);
      placed.growth = placed.along.col(0).unaryExpr(grown);
      if (flare_ != 0) placed.growth = (2 * flare_ * s.array()).exp();
    }
    placed.squares = squared_lengths(placed.residuals);
    placed.known = Vector::Zero(rows.size());
    if (rows.errors.size() == 0) return placed;
    const Matrix map = frame.column_map();
    const Vector across = map.cwiseProduct(projector() * map).colwise().sum().cwiseMax(0) / codim();
    placed.known = rows.errors * across;
    return placed;
  }

  Vector log_normal(const Placed& placed, double sigma) const {
    const Vector variances = placed.variances(sigma);
    return -0.5 * (codim() * (2 * kPi * variances.array()).log() +
                   placed.squares.array() / variances.array());
  }

  Vector log_noise(const Placed& placed) const {
    if (tails_ < kInfinity) {
      const Vector variances = placed.variances(sigma_);
      return student_log_constant(tails_, codim()) - codim() / 2.0 * variances.array().log() -
             (tails_ + codim()) / 2 *
                 (1 + placed.squares.array() / variances.array() / tails_).log();
    }
    Vector core = log_normal(placed, sigma_);
    if (halo_share_ == 0) return core;
    core.array() += std::log1p(-halo_share_);
    const Vector wide = log_normal(placed, halo_sigma_).array() + std::log(halo_share_);
    return core.cwiseMax(wide).array() + (1 + safe_exp(-(core - wide).cwiseAbs()).array()).log();
  }

  std::string kind_;
  Flat flat_;
  Vector spread_, aliased_, rising_, bend_;
  std::vector<Profile> profiles_;
  double sigma_ = 1, halo_share_ = 0, halo_sigma_ = 0, tails_ = kInfinity;
  double growth_base_ = 1, growth_rate_ = 0, growth_from_ = 0, skew_ = 0, flare_ = 0;
  int anchors_ = 0;
};

}  // namespace

std::shared_ptr<Component> piece_of_kind(const std::string& kind) {
  require(kind == "flat" || kind == "regression" || kind == "cloud" || kind == "format 1", "kind");
  return std::make_shared<Piece>(kind);
}

}  // namespace lineclust::legacy
