#include "core/support/elementwise.h"

namespace lineclust {

void exp_in_place(Vector& values) {
  for_lanes(values.size(), [data = values.data()](auto& at) LINECLUST_BODY {
    auto x = +at(data);
    at.exp(x);
    at(data) = x;
  });
}

void log_in_place(Vector& values) {
  for_lanes(values.size(), [data = values.data()](auto& at) LINECLUST_BODY {
    auto x = +at(data);
    at.log(x);
    at(data) = x;
  });
}

}  // namespace lineclust
