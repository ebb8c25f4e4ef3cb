#include "core/group/gaps.h"

#include "core/estimate/passes.h"

namespace lineclust {
namespace {

/// A stretch with fewer points has no direction or noise level of its own.
constexpr Index kLeastStretch = 4;

/// Where lines cross, a point may be firmly on neither, and still bridges both.
constexpr double kFirm = 0.3;

struct Stretch {
  Interval ends;
  Index size;
};

std::vector<Stretch> stretches_of(const Vector& ascending, double gap) {
  std::vector<Stretch> stretches;
  for (Index first = 0, end = 1; first < ascending.size(); first = end++) {
    while (end < ascending.size() && ascending[end] - ascending[end - 1] <= gap) ++end;
    stretches.push_back({{ascending[first], ascending[end - 1]}, end - first});
  }
  return stretches;
}

double longest_gap(const Piece& line, const Frame& frame, const Options& options) {
  return options.max_gap / frame.user_lengths(line.flat.basis)[0];
}

using Cutter = std::function<std::vector<Stretch>(const Piece& line, const Vector& ascending)>;

/// Replaces each line that the cutter finds in several stretches by one line for each.
Cut cut_lines(const Problem& problem, Cut cut, const Cutter& cutter) {
  const Sample& sample = problem.sample;
  if (sample.group.size() > 0) return cut;
  Mixture mixture = cut.state.mixture.emptied();
  std::vector<int> line_of;
  bool changed = false;
  for (const Group& group : cut.groups) {
    const Piece& line = *group.line;
    const Share share = group.share.above(kFirm);
    Vector positions;
    std::vector<Stretch> stretches;
    if (!group.clutter && line.known == 0 && line.dim() == 1 && line.has_ends() &&
        share.rows.size() > 1) {
      positions = line.place(sample.take(share.rows), *sample.frame).along.col(0);
      stretches = cutter(line, sorted(positions));
    }
    if (stretches.size() < 2) {
      for (const int j : group.pieces) mixture.pieces.push_back(cut.state.mixture.pieces[j]);
      line_of.resize(mixture.size(), group.clutter ? -1 : mixture.size());
      continue;
    }
    changed = true;
    for (const auto& [ends, size] : stretches) {
      const auto inside = positions.array() >= ends[0] && positions.array() <= ends[1];
      const Share part = Share{share.rows, inside.select(share.probability, 0)}.above(0);
      if (size >= kLeastStretch) {
        mixture.pieces.push_back(fit_piece(sample, part, 1, mixture));
        line_of.push_back(mixture.size());
      } else if (problem.options.outliers != Outliers::kNo) {
        mixture.outliers += part.count(sample);
      }
    }
  }
  return changed && mixture.size() > 0 ? settle(problem, std::move(mixture), line_of, {0, 0}) : cut;
}

/// Cuts at every gap that is a fair share of a line, and more than an even spread would leave.
Cut part_among_many(const Problem& problem, Cut cut) {
  constexpr double kGap = 0.2, kChance = 1e-3;
  constexpr int kRounds = 2;
  for (int round = 0; round < kRounds; ++round) {
    cut = cut_lines(problem, std::move(cut), [&](const Piece& line, const Vector& ascending) {
      const Index n = ascending.size();
      const double share = std::max(kGap, 1 - std::pow(kChance / n, 1.0 / (n - 1)));
      return stretches_of(ascending,
                          std::max(share * (ascending[n - 1] - ascending[0]), 4 * line.blur));
    });
  }
  return cut;
}

/// Where each line's own points lie along it.
std::vector<Vector> positions_on_lines(const Table& table, const Model& model,
                                       const std::shared_ptr<const Frame>& wide,
                                       const Executor& executor) {
  Labels labels(table.size());
  label(table, model, executor, labels);
  std::vector<RowList> rows(model.k() + 1);
  for (Index i = 0; i < labels.size(); ++i) rows[labels[i]].push_back(i);
  std::vector<Vector> positions(model.k());
  executor.for_each(model.k(), [&](Index j, int) {
    if (rows[j + 1].empty()) return;
    const Table own = table.part(rows[j + 1]);
    positions[j] = sorted(model.lines[j]->place(to_sample(own, wide, false), *wide).along.col(0));
  });
  return positions;
}

/// Keeps the pieces of a line between two positions on it.
void confine(int line, const Interval& ends, Model& model) {
  const Flat& flat = model.lines[line]->flat;
  const auto at = [&](double position) {
    return Vector((flat.centre + position * flat.basis).head(model.frame->kept()));
  };
  for (int j = 0; j < model.mixture.size(); ++j) {
    if (model.line_of[j] == line + 1) model.mixture.pieces[j]->confine(at(ends[0]), at(ends[1]));
  }
}

}  // namespace

Cut part_fragments(const Problem& problem, Scene scene, Cut cut) {
  if (scene == Scene::kSegments) return part_among_many(problem, std::move(cut));
  // As shares of the length, and of the points. A thinning tail has gaps too, but few points.
  constexpr double kGap = 0.7, kFragment = 0.25;
  return cut_lines(problem, std::move(cut), [&](const Piece&, const Vector& ascending) {
    const Index n = ascending.size();
    std::vector<Stretch> two = stretches_of(ascending, kGap * (ascending[n - 1] - ascending[0]));
    const Index smaller = std::min(two.front().size, two.back().size);
    if (smaller < kLeastStretch || smaller < kFragment * n) two.clear();
    return two;
  });
}

Cut cut_at_gaps(const Problem& problem, Cut cut) {
  return cut_lines(problem, std::move(cut), [&](const Piece& line, const Vector& ascending) {
    return stretches_of(ascending, longest_gap(line, problem.frame(), problem.options));
  });
}

bool has_long_gap(const Problem& problem, const Group& group) {
  if (problem.options.max_gap == kInfinity || group.line->known > 0) return false;
  const Rows rows = problem.sample.take(group.share.above(kFirm).rows);
  const Vector positions = sorted(group.line->place(rows, problem.frame()).along.col(0));
  return stretches_of(positions, longest_gap(*group.line, problem.frame(), problem.options))
             .size() > 1;
}

void apply_limits(const Table& table, const Options& options, const Executor& executor,
                  Model& model) {
  const auto wide = std::make_shared<const Frame>(model.frame->widened());
  const std::vector<Vector> positions = positions_on_lines(table, model, wide, executor);
  Labels renamed = Labels::Zero(model.k() + 1);
  Pieces kept;
  for (int j = 0; j < model.k(); ++j) {
    const Piece& line = *model.lines[j];
    const double gap = longest_gap(line, *wide, options);
    Stretch largest{{}, 0};
    for (const Stretch& stretch : stretches_of(positions[j], gap)) {
      if (stretch.size > largest.size) largest = stretch;
    }
    const bool free = line.known == 0 && table.group.size() == 0;
    // No point that the line takes within this margin can open a gap.
    if (free && gap < kInfinity)
      confine(j, {largest.ends[0] - gap / 2, largest.ends[1] + gap / 2}, model);
    const bool fails = largest.size < kLeastStretch || user_sigma(line, *wide) > options.max_sigma;
    if (line.known == 0 && fails && options.outliers != Outliers::kNo) continue;
    kept.push_back(model.lines[j]);
    renamed[j + 1] = static_cast<int>(kept.size());
  }
  model.lines = std::move(kept);
  for (int j = 0; j < model.mixture.size(); ++j) model.line_of[j] = renamed[model.line_of[j]];
}

}  // namespace lineclust
