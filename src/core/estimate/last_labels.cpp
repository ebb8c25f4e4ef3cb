#include "core/estimate/last_labels.h"

#include "core/model/flat_type.h"

namespace lineclust {
namespace {

/// The window that leaves a line the fullest stretch of its `own` rows with no long gap. The user
/// sees gaps between the nearest places on the line in the table's units, while a window is in the
/// line's positions.
Interval window_without_gap(const Line& line, const Table& own,
                            const std::shared_ptr<const Frame>& frame) {
  constexpr double kMargin = 1e-9;
  Matrix ends = Matrix::Zero(2, own.points.cols());
  ends.row(1).head(frame->kept()) = frame->inverse_metric * line.basis.col(0);
  ends = frame->from_standard(ends);
  const Vector axis = ends.row(1) - ends.row(0);
  const Sample sample = to_sample(own, frame, false);
  const Vector seen = (own.points.rowwise() - ends.row(0)) * (axis / axis.squaredNorm());
  const Vector at = line.project(sample.points).col(0);
  const Interval kept = stretch_without_gap(line, Positions(seen, Vector::Ones(at.size())), *frame);
  Interval window = line.profiles[0].window;
  const double shift = (at - seen).mean();
  for (Index i = 0; i < at.size(); ++i) {
    if (seen[i] < kept[0]) window[0] = std::max({window[0], kept[0] + shift, at[i] + kMargin});
    if (seen[i] > kept[1]) window[1] = std::min({window[1], kept[1] + shift, at[i] - kMargin});
  }
  return {std::min(window[0], window[1]), window[1]};
}

/// Confines each line to its window without a gap. Says whether that changed any.
bool close_gaps(const Table& table, const std::shared_ptr<const Frame>& frame, const Labels& labels,
                Mixture& mixture) {
  std::vector<RowList> rows(mixture.size() + 1);
  for (Index i = 0; i < labels.size(); ++i) rows[labels[i]].push_back(i);
  bool any = false;
  int label = 0;
  for (Line& line : mixture.lines) {
    if (line.clutter || rows[++label].empty() || line.known > 0) continue;
    const Interval narrowed = window_without_gap(line, table.part(rows[label]), frame);
    any = std::exchange(line.profiles[0].window, narrowed) != narrowed || any;
  }
  return any;
}

/// Takes out one line that no row is labelled with, if there is one.
bool drop_empty(const Labels& labels, Mixture& mixture) {
  std::vector<bool> used(mixture.size() + 1, false);
  for (Index i = 0; i < labels.size(); ++i) used[labels[i]] = true;
  int label = 0;
  const auto empty =
      std::find_if(mixture.lines.begin(), mixture.lines.end(),
                   [&](const Line& line) { return !line.clutter && !used[++label]; });
  if (empty == mixture.lines.end()) return false;
  if (mixture.background.mass > 0)
    mixture.background = {mixture.background.mass + empty->mass, true};
  mixture.lines.erase(empty);
  return true;
}

void put_in_order(Model& model, Eigen::Ref<Labels> labels) {
  Vector rank = Vector::Zero(model.k() + 1);
  for (Index i = 0; i < labels.size(); ++i) --rank[labels[i]];
  for (int j = 0; j < model.k(); ++j) {
    if (const int known = model.lines[j]->known; known > 0)
      rank[j + 1] = static_cast<double>(known - model.k() - labels.size() - 1);
  }
  const RowList order = order_of(rank.tail(model.k()));
  Labels renumbered = Labels::Zero(model.k() + 1);
  for (int j = 0; j < model.k(); ++j) renumbered[order[j] + 1] = j + 1;
  for (Index i = 0; i < labels.size(); ++i) labels[i] = renumbered[labels[i]];

  Components ordered = model.lines = select(model.lines, order);
  for (Index j = 0; j < model.line_of.size(); ++j) {
    if (model.line_of[j] == 0) ordered.push_back(model.components[j]);
  }
  for (int j = 0; j < model.line_of.size(); ++j) model.line_of[j] = j < model.k() ? j + 1 : 0;
  model.components = std::move(ordered);
}

}  // namespace

Model label_in_order(const Table& table, const std::shared_ptr<const Frame>& frame, Mixture mixture,
                     const Options& options, const Executor& executor, Eigen::Ref<Labels> labels) {
  for (;;) {
    Model model = to_model(mixture, frame);
    label(table, model, executor, labels);
    const bool may_drop = std::binary_search(options.k.begin(), options.k.end(), model.k() - 1);
    if (frame->max_gap < kInfinity &&
        (close_gaps(table, frame, labels, mixture) || (may_drop && drop_empty(labels, mixture))))
      continue;
    put_in_order(model, labels);
    return model;
  }
}

}  // namespace lineclust
