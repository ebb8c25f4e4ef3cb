// A piece of the density: some points around a flat. Each kind of piece is a subclass.
//
// EM, the search and the grouping know pieces only through this interface.
#pragma once

#include <memory>

#include "core/geometry/flat.h"
#include "core/model/profile.h"
#include "core/prepare/sample.h"

namespace lineclust {

/// What "thin" and "round" mean, as values of Piece::aspect().
constexpr double kThin = 0.15, kRound = 0.3;

/// Where some rows lie relative to a piece.
struct Placement {
  Matrix along;      ///< n x dim
  Matrix residuals;  ///< n rows, in the last coordinates if the noise is in those alone
  Vector squares;    ///< n: their squared lengths
  Vector growth;     ///< n: the squared factor on the noise; empty for none
  Vector known;      ///< n: the variance from known errors in each direction across; empty for none

  /// The variance in each direction across, for noise of this level.
  Vector variances(double sigma) const;
};

/// The rows of a piece, weighted by their probability of belonging to it.
struct Members : Rows {
  Vector weights;
};

/// A share of a piece's points stray further than the rest. They are still its points.
struct Halo {
  double share = 0, sigma = 0;
};

/// What the M step needs from the members of a piece. Sums over parts of the rows add up.
struct Sums {
  double count = 0;
  double precision = 0;  ///< of the members, summed; it weights `moments`
  Moments moments;
  Matrix error_scatter;  ///< what known errors add to the scatter; empty for none
  double squares = 0, known = 0, information = 0;  ///< sigma^2 is (squares - known) / information
  double strays = 0, stray_squares = 0;            ///< of the halo

  void add(const Sums& other);

  /// The weighted sum of products about a point.
  Matrix scatter(const Vector& about) const;
};

class Piece {
 public:
  Flat flat;
  Vector spread;     ///< the standard deviation along each axis
  double sigma = 1;  ///< the noise level in each direction across the flat
  double blur = 1;   ///< the same with the known errors, at their typical size
  Halo halo;
  Growth growth;     ///< of the noise, with the position that the kind of piece chooses
  double mass = 0;   ///< its part of the mixture's intensity
  double count = 0;  ///< its expected number of rows, which is `mass` unless they come in groups
  int known = 0;     ///< the class of the labelled rows that it may take, or 0
  int anchors = 0;   ///< how many points would fix the flat: dim + 1, less what constraints fix
  /// The log likelihood of its rows when EM last fitted it. It is not saved.
  double last_fit = -kInfinity;

  virtual ~Piece() = default;
  virtual std::unique_ptr<Piece> clone() const = 0;
  virtual std::string kind() const = 0;

  Index dim() const { return flat.dim(); }
  Index codim() const { return flat.centre.size() - dim(); }

  // The density.

  virtual Placement place(const Rows& rows, const Frame& frame) const = 0;

  /// The log density of each row, without the mass.
  virtual Vector log_density(const Rows& rows, const Frame& frame) const;

  /// The part of that for the residuals.
  virtual Vector log_noise(const Placement& placement) const;

  /// Passes every ball that holds a point where the log of mass times density exceeds `least`, or
  /// would if the piece were `stretch` times as long.
  virtual BoxTree::Test reach(double least, double stretch) const;

  /// Replaces the coordinates that the piece models, in one working point, by a draw.
  virtual void draw(Random& random, Vector& point) const = 0;

  virtual int parameters() const;

  /// Gives up the points beyond these two, along its first axis, if it has ends.
  virtual void confine(const Vector& /*from*/, const Vector& /*to*/) {}

  // Its geometry.

  /// p x dim: gives positions along the flat from displacements.
  virtual Matrix readout() const { return flat.basis; }

  /// p x p: the quadratic form that gives squared residuals from displacements.
  virtual Matrix projector() const;

  /// For a hyperplane: the coefficients that give the residual from a displacement.
  virtual Vector normal() const;

  /// 1 for each axis whose tilt its points leave open, and 0 for the others.
  virtual Vector undetermined() const { return Vector::Zero(dim()); }

  /// The mean of its points.
  virtual Vector middle() const { return flat.centre; }

  /// Whether its points keep to one stretch of the flat.
  virtual bool has_ends() const { return false; }

  /// The noise level in standard coordinates, where no metric can flatter it.
  virtual double thickness(const Frame& /*frame*/) const { return blur; }

  /// The noise over the spread, in standard coordinates: near 0 if thin, and near 1 if round.
  virtual double aspect(const Frame& frame) const = 0;

  // The best piece for weighted members.

  Sums sums(const Members& members, const Frame& frame) const;

  /// Turns the flat to the best directions for this scatter, keeping its axes near what they were.
  virtual void aim(const Matrix& scatter, double precision, const Frame& frame) = 0;

  /// Sets the noise. It counts the points that the flat passes through for free.
  virtual void rescale(const Sums& sums, const Frame& frame);

  /// Fits whatever the sums do not determine. A `plain` piece has the same noise throughout.
  virtual void reshape(const Members& members, const Frame& frame, bool plain) = 0;

  /// The least noise level that the rounding of the data can resolve.
  virtual double least_sigma(const Frame& frame) const = 0;

  /// What it pays for its parameters: about the log of prior over posterior volume.
  virtual double penalty(const Frame& frame) const = 0;

  // For standard errors, and for telling a piece's own points from its strays.

  /// Each row's probability of being in the halo, if it belongs to the piece.
  Vector strayed(const Placement& placement) const;

  /// How much each row counts in least squares, against one of normal noise with no halo.
  virtual Vector robustness(const Placement& placement) const;

  /// The information in one row about the position and about the log noise level, for unit noise.
  virtual std::array<double, 2> efficiency(const Vector& robust_squares,
                                           const Vector& weights) const;

  /// The standard deviation of the noise, halo and all.
  virtual double total_sigma() const;

  /// How it departs from an even band of normal noise: "strays", "grows", "bends", "heavy tails".
  virtual std::vector<std::string> traits() const;

  /// Saves or loads a piece among `p` coordinates.
  virtual void archive(Archive& archive, Index p);

 protected:
  /// Fills in `known`, and `squares` from the residuals.
  void complete(const Rows& rows, const Frame& frame, Placement& placement) const;
  double draw_sigma(Random& random) const;

  /// Fits the growth of the noise with these positions, and its level to match.
  void regrow(const Vector& positions, const Placement& placement, const Members& members,
              const Frame& frame);

  /// The price of the position, the mass and the noise level, where all the points have this
  /// variance across the flat.
  double position_penalty(double variance_across) const;
};

/// A piece of any kind, copied by value.
class AnyPiece {
 public:
  explicit AnyPiece(std::unique_ptr<Piece> piece) : piece_(std::move(piece)) {}
  AnyPiece(const AnyPiece& other) : piece_(other->clone()) {}
  AnyPiece(AnyPiece&&) noexcept = default;
  AnyPiece& operator=(AnyPiece other) noexcept {
    piece_ = std::move(other.piece_);
    return *this;
  }
  ~AnyPiece() = default;

  Piece& operator*() { return *piece_; }
  const Piece& operator*() const { return *piece_; }
  Piece* operator->() { return piece_.get(); }
  const Piece* operator->() const { return piece_.get(); }

 private:
  std::unique_ptr<Piece> piece_;
};

using Pieces = std::vector<AnyPiece>;

/// The standard deviation of a piece's noise, halo and all, in the user's units.
double user_sigma(const Piece& line, const Frame& frame);

/// BIC's price for one parameter that `count` points inform.
inline double parameter_penalty(double count) { return std::log1p(count) / 2; }

}  // namespace lineclust
