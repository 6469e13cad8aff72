#pragma once

#include <ttkin/linalg/types.hpp>

#include <vector>

namespace ttkin::detail {

/// Solves w_j x_j + c_{j−1} (x_j − x_{j−1}) + c_j (x_j − x_{j+1}) = b_j on a ring of two or more cells, for
/// w, c ≥ 0. A chain has c = 0 between its ends. An eliminated cell passes its weight on by additions alone,
/// so w is not lost beside c. If all w are zero, the last x is.
class CellRing {
 public:
  /// Overwritten by solve(), which leaves x in b.
  std::vector<double> w, c, b;

  void solve() {
    const auto last = static_cast<Index>(w.size()) - 1;
    to_last_.assign(w.size(), 0);
    to_last_[0] = c[last];
    for (Index j = 0; j < last; ++j) {
      const double pivot = w[j] + c[j] + to_last_[j];
      const double to_next = c[j];
      c[j] /= pivot;
      to_last_[j] /= pivot;
      to_last_[j + 1] += to_next * to_last_[j];
      for (std::vector<double>* passed : {&w, &b}) {
        (*passed)[j + 1] += c[j] * (*passed)[j];
        (*passed)[last] += to_last_[j] * (*passed)[j];
      }
      b[j] /= pivot;
    }
    b[last] = w[last] > 0 ? b[last] / w[last] : 0;
    for (Index j = last - 1; j >= 0; --j) b[j] += c[j] * b[j + 1] + to_last_[j] * b[last];
  }

 private:
  std::vector<double> to_last_;  // the couplings that elimination makes
};

}  // namespace ttkin::detail
