// What the fitted score knows of a line, of a pair of neighbouring lines, and of the background.
#pragma once

#include "core/score/relation.h"

namespace lineclust {

/// A price is the sum of the `amounts`, each at a rate that the `measures` set.
struct Terms {
  Vector measures, amounts;
};

/// The names of the entries of one kind of Terms.
struct Layout {
  std::string name;
  std::vector<std::string> measures, amounts;
};

/// Those of a line, a pair and the background.
const std::vector<Layout>& layouts();

/// Of all those names in their order. Weights carry it, so that they meet no other inputs.
const std::string& hash_of_layouts();

Terms measure_line(const Line& line, const Footprint& footprint, const Sample& sample,
                   const Constraint& constraint);
Terms measure_pair(const Relation& relation, const Sample& sample);
Terms measure_background(const Background& background, const Sample& sample);

}  // namespace lineclust
