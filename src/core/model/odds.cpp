#include "core/model/odds.h"

#include "core/support/elementwise.h"

namespace lineclust {

Matrix log_chances(const Matrix& covariates, const std::vector<const Component*>& components) {
  Matrix logs =
      Matrix::Constant(covariates.rows(), static_cast<Index>(components.size()), -kInfinity);
  for (Index j = 0; j < logs.cols(); ++j) {
    const Vector& odds = components[j]->odds;
    if (odds.size() == 0) continue;
    require(odds.size() == covariates.cols(), "membership");
    logs.col(j) = covariates * odds;
  }
  const Vector largest = logs.rowwise().maxCoeff();
  logs.colwise() -= largest;
  Vector sum = Vector::Zero(logs.rows());
  for (Index j = 0; j < logs.cols(); ++j) sum += exp_of(logs.col(j));
  logs.colwise() -= log_of(sum);
  return logs;
}

Matrix log_mass_factors(const Matrix& covariates, const std::vector<const Component*>& components) {
  double total = 0;
  for (const Component* one : components) total += one->odds.size() > 0 ? one->mass : 0;
  if (total == 0) return {};
  Matrix logs = log_chances(covariates, components);
  for (Index j = 0; j < logs.cols(); ++j) {
    logs.col(j).array() += std::log(total / components[j]->mass);
    if (components[j]->odds.size() == 0) logs.col(j).setZero();
  }
  return logs;
}

}  // namespace lineclust
