#pragma once

#include <ttkin/collisions/coulomb/hermite.hpp>

#include <vector>

namespace ttkin::detail {

/// Turns the modes of each degree into products R_nl(|c|) Y_lm of radial functions and spherical harmonics,
/// and back. Both sets are orthonormal. The one in the place (i, j, k) then has l = i + j + k mod 2 and
/// n = k/2, and those with l = 1 point along the axes.
///
/// It couples the last two axes to a plane, and the first with that plane. Each of the parts is an oscillator
/// whose states are Laguerre's functions of some parameter: ∓1/2 on an axis, m on a plane, l + 1/2 in space.
class SphericalModes {
 public:
  SphericalModes() {
    for (int odd = 0; odd < 2; ++odd) {
      for (int level = 0; 2 * level <= kMostDegree; ++level) {
        for (int last = 0; last < 2; ++last)
          to_plane_[odd][last][level] = coupling(odd - 0.5, last - 0.5, level);
        for (int m = 0; m + 2 * level <= kMostDegree; ++m)
          to_space_[odd][m][level] = coupling(odd - 0.5, m, level);
      }
    }
  }

  void from_axes(Modes& modes) const {
    turn_planes<false>(modes);
    turn_space<false>(modes);
  }

  void to_axes(Modes& modes) const {
    turn_space<true>(modes);
    turn_planes<true>(modes);
  }

  /// Of radial function n, in harmonic number m of the 2l + 1.
  static Index place(Index l, Index m, Index n) {
    const Index odd = m > l, j = m - odd * (l + 1);
    return Modes::place(l - odd - j, j, 2 * n + odd);
  }

 private:
  static constexpr int kLevels = kMostDegree / 2 + 1;
  using Couplings = std::array<std::vector<double>, kLevels>;

  /// Column q has the joint state of the parameter α + β + 1 + 2q, in the products of the states i and
  /// level − i. It starts from the one at level q that cannot be lowered, and is raised from there.
  static std::vector<double> coupling(double alpha, double beta, int level) {
    const auto rung = [](int n, double parameter) { return std::sqrt(n * (n + parameter + 0.0L)); };
    std::vector<double> matrix;
    for (int q = 0; q <= level; ++q) {
      std::array<long double, kLevels> x{1};
      for (int i = 0; i < q; ++i) x[i + 1] = -x[i] * rung(q - i, beta) / rung(i + 1, alpha);
      for (int top = q + 1; top <= level; ++top) {
        for (int i = top; i >= 0; --i)
          x[i] = x[i] * rung(top - i, beta) + (i > 0 ? x[i - 1] * rung(i, alpha) : 0);
      }
      long double squares = 0;
      for (const long double value : x) squares += value * value;
      const long double scale = (q % 2 == 0 ? 1 : -1) / std::sqrt(squares);
      for (int i = 0; i <= level; ++i) matrix.push_back(static_cast<double>(scale * x[i]));
    }
    return matrix;
  }

  template <bool Back, class Place>
  static void turn(const Couplings& couplings, Index level, const Place& place_of, Modes& modes) {
    std::array<double, kLevels> old;
    for (Index i = 0; i <= level; ++i) old[i] = modes.all[place_of(i)];
    const double* matrix = couplings[level].data();
    for (Index q = 0; q <= level; ++q) {
      double sum = 0;
      for (Index i = 0; i <= level; ++i)
        sum += matrix[Back ? q + (level + 1) * i : i + (level + 1) * q] * old[i];
      modes.all[place_of(q)] = sum;
    }
  }

  template <bool Back>
  void turn_planes(Modes& modes) const {
    for (Index i = 0; i <= modes.degree; ++i) {
      for (Index j = 0; j < 2; ++j) {
        for (Index k = 2; i + j + k <= modes.degree; ++k) {
          const Index last = Modes::place(i, j, k);
          turn<Back>(
              to_plane_[j][k % 2], k / 2, [last](Index q) { return last - 2 * q; }, modes);
        }
      }
    }
  }

  template <bool Back>
  void turn_space(Modes& modes) const {
    for (Index i = 0; i < 2; ++i) {
      for (Index j = 0; j <= modes.degree; ++j) {
        for (Index k = 2; i + j + k <= modes.degree; ++k) {
          const Index first = Modes::count(i + j + k - 1);
          const auto place_of = [=](Index q) {
            return first + (j + k - 2 * q) * (j + k - 2 * q + 1) / 2 + k - 2 * q;
          };
          turn<Back>(to_space_[i][j + k % 2], k / 2, place_of, modes);
        }
      }
    }
  }

  std::array<std::array<Couplings, 2>, 2> to_plane_;
  std::array<std::array<Couplings, kMostDegree + 1>, 2> to_space_;
};

}  // namespace ttkin::detail
