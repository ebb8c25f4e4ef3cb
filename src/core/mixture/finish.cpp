#include "core/mixture/finish.h"

#include <algorithm>
#include <cmath>

#include "core/mixture/component_fit.h"

namespace lineclust {
namespace {

/// Rows handled at once: few enough that their work arrays stay in cache.
constexpr Index kChunkRows = 1024;
/// Sums are kept by slice and added in order, so they do not depend on the number of threads.
constexpr Index kSlices = 32;

struct Chunk {
  Index slice, first;
  Matrix points;      ///< in working coordinates
  Vector background;  ///< its log density
  double idle = 0;    ///< the log likelihood of the idle columns
};

Chunk make_chunk(const Points& rows, const Model& model, Index slice, Index first) {
  Matrix standard = model.frame.to_standard(rows.leftCols(model.frame.centre.size()));
  double idle = 0;
  if (model.idle.size() > 0) {
    const Matrix deviations = model.idle.deviations(rows.rightCols(model.idle.size()));
    idle = model.idle.log_density(deviations).sum();
    for (Index i = 0; i < rows.rows() && model.mixture.background.weight > 0; ++i) {
      // Only the background reaches this far.
      if (deviations.row(i).maxCoeff() == IdleColumns::kFar) standard(i, 0) = Frame::kFarthest;
    }
  }
  return {slice, first, model.frame.to_working(standard),
          model.mixture.background.log_density(model.frame, standard), idle};
}

template <typename Visit>
void for_each_chunk(const Points& points, const Model& model, const Executor& executor,
                    const Visit& visit) {
  const Index n = points.rows(), chunks = (n + kChunkRows - 1) / kChunkRows;
  const Index slices = std::min(kSlices, chunks);
  executor.for_each(slices, [&](Index slice, int) {
    for (Index c = slice * chunks / slices; c < (slice + 1) * chunks / slices; ++c) {
      executor.checkpoint();
      const Index first = c * kChunkRows;
      visit(make_chunk(points.middleRows(first, std::min(kChunkRows, n - first)), model, slice,
                       first));
    }
  });
}

struct Sums {
  FlatStep step;
  double mass = 0, squares = 0;
};

/// One step of EM. Returns the largest move of a flat, in noise levels.
double polish_once(const Points& points, const Executor& executor, Model& model) {
  Mixture& mixture = model.mixture;
  std::vector<Sums> empty;
  for (const Component& component : mixture.components) empty.push_back({FlatStep(component.flat)});
  std::vector<std::vector<Sums>> slices(kSlices, empty);
  for_each_chunk(points, model, executor, [&](const Chunk& chunk) {
    const Matrix probability = posterior(mixture, chunk.points, chunk.background).probability;
    for (int j = 0; j < mixture.k(); ++j) {
      const Component& component = mixture.components[j];
      const std::vector<Index> rows = rows_above(probability.col(j), 1e-6);
      const Vector weights = select(probability.col(j), rows);
      const Placement placement = component.place(select_rows(chunk.points, rows));
      const Vector noise_weights =
          weights.cwiseProduct(component.tail_weights(placement, mixture.tails));
      Sums& sums = slices[chunk.slice][j];
      sums.step.add(placement.along, placement.residuals, placement.without_flare(noise_weights));
      sums.mass += weights.sum();
      sums.squares += noise_weights.dot(placement.squares);
    }
  });

  double largest_move = 0, outliers = points.rows();
  for (int j = 0; j < mixture.k(); ++j) {
    Sums total = empty[j];
    for (const auto& slice : slices) {
      total.step.add(slice[j].step);
      total.mass += slice[j].mass;
      total.squares += slice[j].squares;
    }
    Component& component = mixture.components[j];
    outliers -= total.mass;
    component.weight = std::max(total.mass, 1.0);
    if (total.mass < component.dim() + 2) continue;
    const Flat before = component.flat;
    total.step.apply(component.flat);
    if (model.frame.fixed_sigma == 0) {
      const double freedom = component.codim() * (total.mass - component.dim() - 1);
      component.sigma =
          std::max(std::sqrt(total.squares / freedom), noise_floor(model.frame, component));
    }
    const double move =
        (component.flat.centre - before.centre).norm() +
        ((component.flat.basis - before.basis) * component.spread().asDiagonal()).norm();
    largest_move = std::max(largest_move, move / component.sigma);
  }
  mixture.background.weight = std::max(outliers, mixture.background.weight * points.rows() / 2);
  mixture.normalise_weights();
  return largest_move;
}

}  // namespace

void polish(const Points& points, const Executor& executor, Model& model) {
  // EM is close to its end when a step is this small, and the next would be several times smaller.
  constexpr double kSettledMove = 0.02;
  constexpr int kMostPasses = 6;
  for (int pass = 0; pass < kMostPasses && model.mixture.k() > 0; ++pass) {
    if (polish_once(points, executor, model) < kSettledMove) break;
  }
}

void snap_to_exact(const Sample& sample, Mixture& mixture) {
  constexpr int kTrims = 3;
  if (sample.frame.resolution.isZero(0)) return;
  const Matrix probability = posterior(mixture, sample).probability;
  const double tolerance = square(sample.frame.least_sigma);
  Vector inexact = Vector::Ones(sample.size());
  std::vector<int> snapped;
  for (int j = 0; j < mixture.k(); ++j) {
    Component& component = mixture.components[j];
    const Matrix members = select_rows(sample.points, rows_above(probability.col(j), 0.5));
    if (members.rows() < component.dim() + 3) continue;
    // Least squares on the nine tenths that are nearest.
    Flat flat = component.flat;
    double reach = 0;
    for (int trim = 0; trim <= kTrims; ++trim) {
      const Matrix along = flat.along(members), residuals = flat.residuals(members, along);
      const Vector squares = squared_lengths(residuals);
      Vector sorted = squares;
      std::sort(sorted.data(), sorted.data() + sorted.size());
      reach = sorted[9 * (sorted.size() - 1) / 10];
      FlatStep step(flat);
      step.add(along, residuals, (squares.array() <= reach).cast<double>());
      step.apply(flat);
    }
    if (reach >= tolerance) continue;
    component.flat = flat;
    inexact = (flat.squared_distance(sample.points).array() < tolerance).select(0, inexact);
    snapped.push_back(j);
  }
  // A flat has no noise if its only points off it are exactly on another, beside a crossing.
  for (const int j : snapped) {
    if (probability.col(j).cwiseProduct(inexact).maxCoeff() > 0.5 || sample.frame.fixed_sigma > 0)
      continue;
    mixture.components[j].sigma = sample.frame.least_sigma;
    mixture.components[j].warp = {};
  }
}

void label(const Points& points, const Model& model, const Executor& executor,
           Eigen::Ref<Labels> labels) {
  const int k = model.mixture.k();
  for_each_chunk(points, model, executor, [&](const Chunk& chunk) {
    const Matrix joint = joint_log_density(model.mixture, chunk.points, chunk.background);
    for (Index i = 0; i < joint.rows(); ++i) {
      int best = 0;
      for (int j = 1; j <= k; ++j) best = joint(i, j) > joint(i, best) ? j : best;
      labels[chunk.first + i] = best == k ? 0 : best + 1;
    }
  });
}

void write_posterior(const Points& points, const Model& model, const Executor& executor,
                     Eigen::Ref<Matrix> probability) {
  for_each_chunk(points, model, executor, [&](const Chunk& chunk) {
    probability.middleRows(chunk.first, chunk.points.rows()) =
        posterior(model.mixture, chunk.points, chunk.background).probability;
  });
}

double log_likelihood(const Points& points, const Model& model, const Executor& executor) {
  Vector sums = Vector::Zero(kSlices);
  for_each_chunk(points, model, executor, [&](const Chunk& chunk) {
    sums[chunk.slice] +=
        chunk.idle + posterior(model.mixture, chunk.points, chunk.background).log_density.sum();
  });
  return sums.sum() - points.rows() * model.frame.scale.array().log().sum();
}

}  // namespace lineclust
