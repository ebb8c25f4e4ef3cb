#include "core/seeds/classes.h"

namespace lineclust {

void assign_classes(const Sample& sample, Index dim, std::vector<int> classes,
                    std::vector<Line>& added) {
  if (classes.empty()) return;
  const auto size = static_cast<Index>(added.size());
  Matrix fits = Matrix::Zero(size, sample.known.maxCoeff() + 1);
  Placement unused;
  for (Index j = 0; j < size; ++j) {
    const Vector values = added[j].log_density(sample, *sample.frame, unused);
    for (Index i = 0; i < sample.size(); ++i) fits(j, sample.known[i]) += values[i];
    added[j].known = 0;
  }
  // The class that would lose most by its second choice goes first.
  for (Index left = size; left > 0 && !classes.empty(); --left) {
    std::tuple<double, Index, std::size_t> best{-kInfinity, 0, 0};
    for (std::size_t c = 0; c < classes.size(); ++c) {
      const RowList order = order_of(-fits.col(classes[c]));
      const double top = fits(order[0], classes[c]);
      best = std::max(best, {left > 1 ? top - fits(order[1], classes[c]) : top, order[0], c});
    }
    const auto [regret, line, c] = best;
    added[line].known = classes[c];
    fits.row(line).setConstant(-Frame::kFarthest);
    classes.erase(classes.begin() + static_cast<std::ptrdiff_t>(c));
  }
  for (const int known : classes) {
    const Vector weights = (sample.known.array() == known).cast<double>() + 1.0 / sample.size();
    added.push_back(new_line(sample, {row_range(sample.size()), weights}, dim, Form::kEllipse));
    added.back().known = known;
  }
}

}  // namespace lineclust
