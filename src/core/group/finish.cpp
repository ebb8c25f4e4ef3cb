#include "core/group/finish.h"

#include <optional>

#include "core/estimate/constraint.h"
#include "core/estimate/passes.h"
#include "core/search/search.h"

namespace lineclust {
namespace {

/// As many rows as the search saw, in spatial order if an index would pay.
Table some_rows(const Table& table, const Sample& searched, const Model& model) {
  Random fixed(0);
  Table some = draw_rows(table, std::max(searched.size(), kSearchRows), fixed);
  if (!searched.indexed || model.mixture.size() <= kFewPieces) return some;
  Table ordered = some.part(spatial_order(to_sample(some, model.frame, false).points));
  ordered.arranged = true;
  return ordered;
}

/// Gives a line a halo if its residuals are far from normal, so that a few thick pieces do not
/// tilt it away from the many points of its thin ones.
void allow_strays(const Members& members, const Frame& frame, const Constraint& constraint,
                  AnyPiece& line) {
  constexpr int kIterations = 15;
  constexpr double kClearGain = 0.15;  // in log likelihood for each point
  AnyPiece robust = line;
  robust->growth = {};
  robust->halo = {0.1, 2 * line->sigma};
  robust->sigma /= 2;
  for (int iteration = 0; iteration < kIterations; ++iteration) {
    const Sums sums = robust->sums(members, frame);
    if (!(sums.precision > 0)) return;
    place_flat(sums, constraint, frame, *robust);
    robust->rescale(sums, frame);
  }
  robust->reshape(members, frame, false);
  const auto fit = [&](const Piece& piece) {
    return members.weights.dot(piece.log_noise(piece.place(members, frame)));
  };
  if (fit(*robust) - fit(*line) > kClearGain * line->count + 2 * parameter_penalty(line->count))
    line = std::move(robust);
}

/// Each line as one piece in all the columns, from its points among some rows.
void start_lines(const Table& table, const Executor& executor,
                 const std::vector<const Group*>& groups, const Options& options, Model& model) {
  const auto wide = std::make_shared<const Frame>(model.frame->widened());
  Sample narrow = to_sample(table, model.frame, model.mixture.outliers > 0);
  narrow.index();
  const Chunk chunk{0, {}, {}, expect(narrow, model.mixture, executor)};
  const Membership lines = chunk.lines(model);
  const Sample sample = to_sample(table, wide, false);
  Mixture holder = model.mixture.emptied();
  Constraint& constraint = holder.constraint;
  const Index p = wide->kept();
  if (constraint.point.size() > 0) constraint.point.conservativeResizeLike(Vector::Zero(p));
  if (constraint.precision > 0) constraint.scatter.conservativeResizeLike(Matrix::Zero(p, p));
  if (options.through == Through::kGiven) constraint = first_constraint(options, *wide);
  executor.for_each(model.k(), [&](Index j, int) {
    const Group& group = *groups[j];
    if (group.pieces.size() == 1 && p == model.frame->kept()) return;
    const Share share = lines.shares[j].rows.empty() ? whole_share(sample.size()) : lines.shares[j];
    model.lines[j] = fit_piece(sample, share, group.line->dim(), holder, Detail::kFull);
    model.lines[j]->known = group.line->known;
    if (group.pieces.size() > 1 && !wide->regression && wide->fixed_sigma == 0 &&
        model.frame->axes.size() == 0)
      allow_strays(share.members(sample), *wide, constraint, model.lines[j]);
  });
  model.constraint = constraint;
}

/// Puts a line exactly through its points where they have no noise. On a lattice, the rounding
/// floor would otherwise pass for noise, and let the neighbours of a crossing pull on the line.
void snap_to_exact(const Table& table, const Executor& executor, Model& model) {
  constexpr int kTrims = 4;
  constexpr double kKept = 0.9;
  Sample sample = to_sample(table, model.frame, false);
  const Frame& frame = *model.frame;
  if (frame.axes.size() > 0 || model.constraint.free_point || model.constraint.precision > 0)
    return;
  std::optional<Membership> lines;
  Mixture holder{{}, 0, model.constraint};
  Vector inexact = Vector::Ones(sample.size());
  std::vector<int> snapped;
  for (int j = 0; j < model.k(); ++j) {
    Piece& line = *model.lines[j];
    if (line.sigma > 1.5 * line.least_sigma(frame)) continue;
    if (!lines) {
      sample.index();
      lines = Chunk{0, {}, {}, expect(sample, model.mixture, executor)}.lines(model);
    }
    const RowList rows = lines->shares[j].above(0.5).rows;
    if (size_of(rows) < line.dim() + 3) continue;
    const Rows own = sample.take(rows);
    AnyPiece exact = model.lines[j];
    double reach = 0;
    for (int trim = 0; trim < kTrims; ++trim) {
      const Vector squares = exact->place(own, frame).squares;
      reach = sorted(squares)[static_cast<Index>(kKept * (squares.size() - 1))];
      Sums sums;
      sums.precision = 1;
      sums.moments = weighted_moments(own.points, (squares.array() <= reach).cast<double>());
      place_flat(sums, model.constraint, frame, *exact);
    }
    if (reach >= square(frame.least_sigma)) continue;
    line.flat = exact->flat;
    inexact =
        (line.place(sample, frame).squares.array() < square(frame.least_sigma)).select(0, inexact);
    snapped.push_back(j);
  }
  // A line has no noise if its only points off it are exactly on another, beside a crossing.
  for (const int j : snapped) {
    if (frame.fixed_sigma > 0 || select(inexact, lines->shares[j].above(0.5).rows).sum() > 0)
      continue;
    model.lines[j]->blur = model.lines[j]->sigma = frame.least_sigma;
    model.lines[j]->halo = {};
  }
}

}  // namespace

Model finish(const Problem& problem, const Cut& cut, const Table& table) {
  Model model{problem.sample.frame, cut.state.mixture, Labels::Zero(cut.state.size()), {}, {}};
  std::vector<const Group*> groups;
  for (const Group& group : cut.groups) {
    if (group.clutter) continue;
    groups.push_back(&group);
    for (const int j : group.pieces) model.line_of[j] = static_cast<int>(groups.size());
  }
  // One regression with no outliers is plainly lm()'s.
  const bool lone =
      model.frame->regression && model.mixture.size() == 1 && !model.mixture.has_outliers();
  if (lone) model.mixture.pieces[0]->growth = {};
  const Table some = some_rows(table, problem.sample, model);
  const Table& all = some.arranged && some.size() == table.size() ? some : table;
  polish_pieces(all, problem.options.outliers, problem.executor, model);
  bool simple = model.frame->axes.size() == 0;
  for (const Group* group : groups) {
    model.lines.push_back(model.mixture.pieces[group->pieces[0]]);
    simple = simple && group->pieces.size() == 1;
  }
  model.constraint = model.mixture.constraint;
  if (!simple) {
    start_lines(some, problem.executor, groups, problem.options, model);
    polish_lines(all, problem.executor, model);
  }
  snap_to_exact(some, problem.executor, model);
  // So its likelihood is at its maximum, and its noise is unbiased.
  if (lone && model.frame->fixed_sigma == 0 && table.errors.size() == 0) {
    Piece& piece = *model.mixture.pieces[0];
    piece.sigma *= std::sqrt(std::max(piece.count - piece.anchors, 0.5) / piece.count);
  }
  return model;
}

void label_in_order(const Table& table, const Executor& executor, Model& model,
                    Eigen::Ref<Labels> labels) {
  label(table, model, executor, labels);
  Vector rank = Vector::Zero(model.k() + 1);
  for (Index i = 0; i < labels.size(); ++i) rank[labels[i]] -= 1;
  for (int j = 0; j < model.k(); ++j) {
    if (model.lines[j]->known > 0) rank[j + 1] = model.lines[j]->known - 1e12;
  }
  const RowList order = order_of(rank.tail(model.k()));
  Labels renamed = Labels::Zero(model.k() + 1);
  const Pieces lines = model.lines;
  for (int j = 0; j < model.k(); ++j) {
    renamed[order[j] + 1] = j + 1;
    model.lines[j] = lines[order[j]];
  }
  for (int j = 0; j < model.mixture.size(); ++j) model.line_of[j] = renamed[model.line_of[j]];
  for (Index i = 0; i < labels.size(); ++i) labels[i] = renamed[labels[i]];
}

}  // namespace lineclust
