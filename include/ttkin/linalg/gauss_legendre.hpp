#pragma once

#include <ttkin/linalg/types.hpp>

#include <cmath>
#include <utility>
#include <vector>

namespace ttkin::detail {

struct QuadratureNode {
  double point, weight;
};

/// Gauss and Legendre's rule on (−1, 1), with rising points.
inline std::vector<QuadratureNode> gauss_legendre(int count) {
  std::vector<QuadratureNode> nodes;
  for (int i = 0; i < count; ++i) {
    double x = -std::cos(static_cast<double>(EIGEN_PI) * (i + 0.75) / (count + 0.5)), slope = 0;
    for (int newton = 0; newton < 6; ++newton) {
      double before = 0, value = 1;
      for (int n = 1; n <= count; ++n)
        before = std::exchange(value, ((2 * n - 1) * x * value - (n - 1) * before) / n);
      slope = count * (x * value - before) / (x * x - 1);
      x -= value / slope;
    }
    nodes.push_back({x, 2 / ((1 - x * x) * slope * slope)});
  }
  return nodes;
}

}  // namespace ttkin::detail
