// The chance of each line as a multinomial logit in a row's covariates. The lines divide their
// summed mass by it, so the share of outliers is the same for every row.
#pragma once

#include "core/model/component.h"

namespace lineclust {

/// n x components: the log of each line's chance among the lines, and minus infinity for a
/// component with no odds.
Matrix log_chances(const Matrix& covariates, const std::vector<const Component*>& components);

/// n x components: the log of the factor by which a row's covariates change each mass. Empty if
/// they change none.
Matrix log_mass_factors(const Matrix& covariates, const std::vector<const Component*>& components);

}  // namespace lineclust
