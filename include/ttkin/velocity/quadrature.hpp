#pragma once

#include <ttkin/linalg/gram.hpp>
#include <ttkin/tt/term_sum.hpp>
#include <ttkin/velocity/grid.hpp>
#include <ttkin/velocity/macroscopic.hpp>

// Moments of a train without its N³ values. A weight that is a product over the axes passes into the cores:
//
//   Σ_ijk p(i) q(j) s(k) f(i, j, k) = (Σ_i p(i) A(i)) (Σ_j q(j) B(j)) (Σ_k s(k) C(k))
//
// which is a row of r₁ numbers, an r₁ × r₂ matrix and a column of r₂. One pass over each core serves all
// moments.

namespace ttkin::detail {

/// For each core, every fibre's sums against a few weights: tables[d](weight, fibre).
template <class T>
using FibreSums = std::array<SmallMatrix<T>, 3>;

/// The weights of f's marginals along one axis. With w and w' the other two velocities, counted from the
/// middle of the grid, the marginals are the sums over those of f, w f, w' f and (w² + w'²) f.
enum Marginal { kMass, kFirstShear, kSecondShear, kHeat, kMarginals };

/// What measuring a train leaves, from which the moments of its terms follow cheaply.
template <class T>
struct TrainSums {
  FibreSums<T> cores;
  /// (marginal, a): what fibre a of the first core is multiplied by in that marginal.
  SmallMatrix<double> rest;
};

/// m[p][q][s] = Σ f · (weight p on axis 1)(weight q on axis 2)(weight s on axis 3), for p + q + s ≤ Degree.
template <int Degree>
using MixedMoments = std::array<std::array<std::array<double, Degree + 1>, Degree + 1>, Degree + 1>;

template <int Degree, class T>
MixedMoments<Degree> contract(const SmallMatrix<T>& first, const SmallMatrix<T>& second,
                              const SmallMatrix<T>& third) {
  MixedMoments<Degree> m{};
  for (Index b = 0; b < third.cols(); ++b) {
    double joined[Degree + 1][Degree + 1] = {};
    for (Index a = 0; a < first.cols(); ++a) {
      TTKIN_DETAIL_UNROLL
      for (int p = 0; p <= Degree; ++p) {
        TTKIN_DETAIL_UNROLL
        for (int q = 0; q <= Degree; ++q) {
          if (p + q <= Degree) joined[p][q] += double{first(p, a)} * second(q, a + first.cols() * b);
        }
      }
    }
    TTKIN_DETAIL_UNROLL
    for (int p = 0; p <= Degree; ++p) {
      TTKIN_DETAIL_UNROLL
      for (int q = 0; q <= Degree; ++q) {
        TTKIN_DETAIL_UNROLL
        for (int s = 0; s <= Degree; ++s) {
          if (p + q + s <= Degree) m[p][q][s] += joined[p][q] * third(s, b);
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

  /// Of a train or a term.
  template <class Train>
  Moments measure(const Train& f, TrainSums<T>& sums) const {
    for (int d = 0; d < 3; ++d) gram(by_fibre(powers_[d]), by_fibre(f.core(d)), sums.cores[d]);
    return collect(sums);
  }

  /// The variance of each velocity, from a train's sums.
  Vector3 variances(const TrainSums<T>& sums) const {
    const MixedMoments<2> m = contract<2>(sums.cores[0], sums.cores[1], sums.cores[2]);
    const Vector3 mean = Vector3(m[1][0][0], m[0][1][0], m[0][0][1]) / m[0][0][0];
    return Vector3(m[2][0][0], m[0][2][0], m[0][0][2]) / m[0][0][0] - mean.cwiseAbs2();
  }

  /// The moments of a train with core `axis` replaced, from the train's own sums.
  Moments measure(const Fibres<T>& replacement, int axis, const TrainSums<T>& sums) {
    gram(by_fibre(std::as_const(powers_[axis])), by_fibre(replacement), replaced_);
    const auto table = [&](int d) -> const SmallMatrix<T>& { return d == axis ? replaced_ : sums.cores[d]; };
    const MixedMoments<2> m = contract<2>(table(0), table(1), table(2));
    return from_sums({m[0][0][0], m[1][0][0], m[0][1][0], m[0][0][1], m[2][0][0] + m[0][2][0] + m[0][0][2]});
  }

  /// The sums of f times 1, the three velocities about the middle, and their squares together, with the lanes
  /// not yet added up.
  using Running = std::array<Pack<T>, 5>;

  /// Adds those of a train with its first core replaced.
  [[gnu::always_inline]] void add_first(const Fibres<T>& replacement, const TrainSums<T>& sums,
                                        Running& running) const {
    const T* w = power(0, 1);
    const Index end = length(replacement);
    for (Index a = 0; a < replacement.right(); ++a) {
      const T* x = fibre(replacement, a);
      Pack<T> by_power[3] = {};
      Index k = 0;
      do {
        const Pack<T> times_w = load(x + k) * load(w + k);
        by_power[0] += load(x + k);
        by_power[1] += times_w;
        by_power[2] += times_w * load(w + k);
      } while ((k += kLanes<T>) < end);
      const auto rest = [of_fibre = &sums.rest(0, a)](int marginal) {
        return static_cast<T>(of_fibre[marginal]);
      };
      running[0] += by_power[0] * rest(kMass);
      running[1] += by_power[1] * rest(kMass);
      running[2] += by_power[0] * rest(kFirstShear);
      running[3] += by_power[0] * rest(kSecondShear);
      running[4] += by_power[2] * rest(kMass) + by_power[0] * rest(kHeat);
    }
  }

  [[gnu::always_inline]] Moments total_of(const Running& running) const {
    T sums[5 + kLanes<T>];
    store_sums<T, 5>(running.data(), sums);
    return from_sums({sums[0], sums[1], sums[2], sums[3], sums[4]});
  }

 private:
  /// Also fills in the rest.
  Moments collect(TrainSums<T>& sums) const {
    const auto& [first, second, third] = sums.cores;
    const Index r1 = first.cols();
    sums.rest.resize(kMarginals, r1);
    std::array<double, 5> total{};
    for (Index a = 0; a < r1; ++a) {
      std::array<double, kMarginals> rest{};
      const T* y = &second(0, a);
      const T* z = &third(0, 0);
      for (Index left = third.cols(); left > 0; --left, y += 3 * r1, z += 3) {
        rest[kMass] += double{y[0]} * z[0];
        rest[kFirstShear] += double{y[1]} * z[0];
        rest[kSecondShear] += double{y[0]} * z[1];
        rest[kHeat] += double{y[2]} * z[0] + double{y[0]} * z[2];
      }
      TTKIN_DETAIL_UNROLL
      for (int marginal = 0; marginal < kMarginals; ++marginal) sums.rest(marginal, a) = rest[marginal];
      const T* x = &first(0, a);
      total = {total[0] + x[0] * rest[kMass], total[1] + x[1] * rest[kMass],
               total[2] + x[0] * rest[kFirstShear], total[3] + x[0] * rest[kSecondShear],
               total[4] + x[2] * rest[kMass] + x[0] * rest[kHeat]};
    }
    return from_sums(total);
  }

  Moments from_sums(const std::array<double, 5>& s) const {
    Moments sum{volume_ * s[0], {volume_ * s[1], volume_ * s[2], volume_ * s[3]}, volume_ * s[4] / 2};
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
