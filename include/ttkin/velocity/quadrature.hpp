#pragma once

#include <ttkin/linalg/gram.hpp>
#include <ttkin/tt/term_sum.hpp>
#include <ttkin/velocity/grid.hpp>
#include <ttkin/velocity/macroscopic.hpp>

namespace ttkin::detail {

/// For each core, every fibre's sums against a few weights: tables[d](fibre, weight).
template <class T>
using FibreSums = std::array<SmallMatrix<T>, 3>;

/// m[p][q][s] = Σ f · (weight p on axis 1)(weight q on axis 2)(weight s on axis 3), for p + q + s ≤ Degree.
template <int Degree>
using MixedMoments = std::array<std::array<std::array<double, Degree + 1>, Degree + 1>, Degree + 1>;

template <int Degree, class T>
MixedMoments<Degree> contract(const SmallMatrix<T>& first, const SmallMatrix<T>& second,
                              const SmallMatrix<T>& third) {
  MixedMoments<Degree> m{};
  for (Index b = 0; b < third.rows(); ++b) {
    double joined[Degree + 1][Degree + 1] = {};
    for (Index a = 0; a < first.rows(); ++a) {
      TTKIN_DETAIL_UNROLL
      for (int p = 0; p <= Degree; ++p) {
        TTKIN_DETAIL_UNROLL
        for (int q = 0; q <= Degree; ++q) {
          if (p + q <= Degree) joined[p][q] += double{first(a, p)} * second(a + first.rows() * b, q);
        }
      }
    }
    TTKIN_DETAIL_UNROLL
    for (int p = 0; p <= Degree; ++p) {
      TTKIN_DETAIL_UNROLL
      for (int q = 0; q <= Degree; ++q) {
        TTKIN_DETAIL_UNROLL
        for (int s = 0; s <= Degree; ++s) {
          if (p + q + s <= Degree) m[p][q][s] += joined[p][q] * third(b, s);
        }
      }
    }
  }
  return m;
}

/// The moment of c_i c_j …, for a list of axes i, j, ….
template <class Table>
double moment_of(const Table& m, std::initializer_list<int> axes) {
  std::array<int, 3> power{};
  for (const int axis : axes) ++power[axis];
  return m[power[0]][power[1]][power[2]];
}

/// The midpoint rule on a velocity grid, at O(r²N). Its sums are taken about the middle of the grid, so that
/// a gas which drifts with the grid keeps its temperature in float too.
template <class T>
class Quadrature {
 public:
  explicit Quadrature(const VelocityGrid& grid) : volume_(grid.cell_volume()) {
    for (int d = 0; d < 3; ++d) {
      const VelocityAxis& axis = grid.axis(d);
      middle_[d] = (axis.min + axis.max) / 2;
      finest_ = std::min(finest_, axis.spacing());
      velocities_[d] = Fibres<T>(1, axis.size, 1);
      powers_[d] = Fibres<T>(1, axis.size, 3);
      for (Index k = 0; k < axis.size; ++k) {
        const double w = axis.point(k) - middle_[d];
        fibre(velocities_[d], 0)[k] = static_cast<T>(axis.point(k));
        fibre(powers_[d], 0)[k] = 1;
        fibre(powers_[d], 1)[k] = static_cast<T>(w);
        fibre(powers_[d], 2)[k] = static_cast<T>(w * w);
      }
    }
    is_centred_ = middle_.isZero(0);
  }

  double volume() const { return volume_; }
  const Vector3& middle() const { return middle_; }

  /// The padded fibre of v.
  const T* velocities(int axis) const { return fibre(velocities_[axis], 0); }
  /// The padded fibre of (v − middle)ᵖ, for p ≤ 2.
  const T* power(int axis, int p) const { return fibre(powers_[axis], p); }

  /// A bound on the relative error of a measured temperature, which is a difference of energies: in the
  /// trains' scalar about the middle, and in double about zero.
  double rounding_of_temperature(const Primitives& gas) const {
    const double lost = std::numeric_limits<T>::epsilon() * (gas.velocity - middle_).squaredNorm() +
                        std::numeric_limits<double>::epsilon() * gas.velocity.squaredNorm();
    return lost / std::max(gas.temperature, finest_ * finest_);
  }

  /// Of a train or a term. Also gives the sums from which the moments of f's terms follow cheaply.
  template <class Train>
  Moments measure(const Train& f, FibreSums<T>& sums) const {
    for (int d = 0; d < 3; ++d) gram(by_fibre(f.core(d)), by_fibre(powers_[d]), sums[d]);
    return collect(sums[0], sums[1], sums[2]);
  }

  /// The variance of each velocity, from a train's sums.
  Vector3 variances(const FibreSums<T>& sums) const {
    const MixedMoments<2> m = contract<2>(sums[0], sums[1], sums[2]);
    const Vector3 mean = Vector3(m[1][0][0], m[0][1][0], m[0][0][1]) / m[0][0][0];
    return Vector3(m[2][0][0], m[0][2][0], m[0][0][2]) / m[0][0][0] - mean.cwiseAbs2();
  }

  /// The moments of a train with core `axis` replaced, from the train's own sums.
  Moments measure(const Fibres<T>& replacement, int axis, const FibreSums<T>& sums) {
    gram(by_fibre(replacement), by_fibre(std::as_const(powers_[axis])), replaced_);
    return collect(axis == 0 ? replaced_ : sums[0], axis == 1 ? replaced_ : sums[1],
                   axis == 2 ? replaced_ : sums[2]);
  }

 private:
  Moments collect(const SmallMatrix<T>& first, const SmallMatrix<T>& second,
                  const SmallMatrix<T>& third) const {
    const MixedMoments<2> m = contract<2>(first, second, third);
    Moments sum =
        volume_ *
        Moments{m[0][0][0], {m[1][0][0], m[0][1][0], m[0][0][1]}, (m[2][0][0] + m[0][2][0] + m[0][0][2]) / 2};
    if (is_centred_) return sum;
    sum.energy += middle_.dot(sum.momentum) + sum.density * middle_.squaredNorm() / 2;
    sum.momentum += sum.density * middle_;
    return sum;
  }

  double volume_;
  double finest_ = std::numeric_limits<double>::infinity();
  Vector3 middle_;
  bool is_centred_;
  std::array<Fibres<T>, 3> velocities_, powers_;
  SmallMatrix<T> replaced_;
};

}  // namespace ttkin::detail
