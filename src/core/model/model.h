// A finished fit.
#pragma once

#include "core/model/mixture.h"

namespace lineclust {

using Components = std::vector<std::shared_ptr<Component>>;

std::vector<const Component*> pointers_to(const Components& components);

struct Model {
  std::shared_ptr<const Frame> frame;
  Components components;  ///< their masses and the background's sum to one
  double background = 0;  ///< with none, every row goes to a component
  Labels line_of;         ///< each component's line from 1, or 0 if its points are outliers
  Components lines;       ///< those to report; in older formats they are not among the components
  Constraint constraint;
  /// Heavy tails let a line's fit ignore gross errors, but do not make those its points. A row that
  /// is more than about so many noise levels from its line is an outlier. 0 for no such limit.
  double gross = 0;

  int k() const { return static_cast<int>(lines.size()); }
};

/// The mixture's lines in their order, with its masses scaled to sum to one.
Model to_model(const Mixture& mixture, std::shared_ptr<const Frame> frame);

Record save(Model model);

/// Gives a component of an older format by the name of its kind.
using OlderKind = std::shared_ptr<Component> (*)(const std::string& kind);

/// Throws std::invalid_argument, naming the field, unless the record is a whole and valid model.
Model load(Record record, OlderKind older);

/// Replaces the modelled columns of the table's points by draws, with its known errors and one line
/// for each of its groups. Sets the labels that they were drawn with.
Matrix draw_points(const Model& model, const Table& table, Random& random,
                   Eigen::Ref<Labels> labels);

/// The number of free parameters, in a model whose background does or does not count.
int count_parameters(const Model& model, bool outliers);

}  // namespace lineclust
