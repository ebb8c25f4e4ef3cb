#include "core/estimate/last_labels.h"

namespace lineclust {
namespace {

/// Confines each line to the fullest stretch of its rows that has no long gap. Says whether any had
/// another.
bool close_gaps(const Table& table, const std::shared_ptr<const Frame>& frame, const Labels& labels,
                Mixture& mixture) {
  std::vector<RowList> rows(mixture.size() + 1);
  for (Index i = 0; i < labels.size(); ++i) rows[labels[i]].push_back(i);
  bool any = false;
  int label = 0;
  for (Line& line : mixture.lines) {
    if (line.clutter || rows[++label].empty() || line.known > 0) continue;
    const Sample own = to_sample(table.part(rows[label]), frame, false);
    const Positions positions(line.project(own.points).col(0), own.weights);
    const Interval kept = line.stretch_without_gap(positions, *frame);
    if (kept[0] <= positions.at[0] && positions.at.maxCoeff() <= kept[1]) continue;
    Interval& window = line.profiles[0].window;
    const Interval narrowed{std::max(window[0], kept[0]), std::min(window[1], kept[1])};
    if (narrowed[0] > narrowed[1] || narrowed == window) continue;
    window = narrowed;
    any = true;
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
