// The yardstick for the kernel: every triple's smaller scatter eigenvalue, one at a time.
#include <Rcpp.h>

#include <cmath>

// [[Rcpp::export]]
Rcpp::IntegerMatrix plain_similarity(Rcpp::NumericMatrix points, double threshold) {
  const int n = points.nrow();
  const double* x = points.begin();
  const double* y = x + n;
  Rcpp::IntegerMatrix counts(n, n);
  int* w = counts.begin();
  for (int a = 0; a < n; ++a) {
    for (int b = a + 1; b < n; ++b) {
      // The pair's scatter, plus 2/3 of the outer product of the third point from their midpoint.
      const double dx = x[b] - x[a], dy = y[b] - y[a];
      const double mid_x = (x[a] + x[b]) / 2, mid_y = (y[a] + y[b]) / 2;
      int through_pair = 0;
      for (int c = b + 1; c < n; ++c) {
        const double u = x[c] - mid_x, v = y[c] - mid_y;
        const double mean = (dx * dx + dy * dy) / 4 + (u * u + v * v) * (1.0 / 3);
        const double gap = (dx * dx - dy * dy) / 4 + (u * u - v * v) * (1.0 / 3);
        const double cross = dx * dy / 2 + u * v * (2.0 / 3);
        const int edge = mean - std::sqrt(gap * gap + cross * cross) <= threshold * threshold;
        through_pair += edge;
        w[a * n + c] += edge;
        w[b * n + c] += edge;
      }
      w[a * n + b] += through_pair;
    }
  }
  for (int a = 0; a < n; ++a) {
    for (int b = a + 1; b < n; ++b) w[b * n + a] = w[a * n + b];
  }
  return counts;
}
