// A fitted model as plain R data, and back. This layout is part of a saved fit's format.
#pragma once

#include "core/mixture/finish.h"
#include "glue.h"

namespace lineclust {

Rcpp::List model_to_r(const Model& model);

/// Throws if the list does not describe a model for `columns` columns.
Model model_from_r(const Rcpp::List& list, Index columns);

}  // namespace lineclust
