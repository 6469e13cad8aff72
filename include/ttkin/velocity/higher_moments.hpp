#pragma once

#include <ttkin/velocity/quadrature.hpp>

namespace ttkin {

/// With c = v − u.
struct HigherMoments {
  Eigen::Matrix3d pressure;  ///< ∫ c cᵀ f dv
  Vector3 heat_flux;         ///< ½ ∫ |c|² c f dv
};

namespace detail {

/// Sums higher moments about a given velocity, train by train. It owns its workspace.
template <class T>
class HigherQuadrature {
 public:
  explicit HigherQuadrature(const VelocityGrid& grid) : grid_(grid) {}

  void start(const Vector3& u) {
    sum_ = {Eigen::Matrix3d::Zero(), Vector3::Zero()};
    for (int d = 0; d < 3; ++d) {
      const VelocityAxis& axis = grid_.axis(d);
      reshape(powers_[d], 1, axis.size, 4);
      for (Index k = 0; k < axis.size; ++k) {
        double power = 1;
        for (int p = 0; p < 4; ++p, power *= axis.point(k) - u[d])
          fibre(powers_[d], p)[k] = static_cast<T>(power);
      }
    }
  }

  /// A train or a term.
  template <class Train>
  void add(const Train& f) {
    for (int d = 0; d < 3; ++d) gram(by_fibre(std::as_const(powers_[d])), by_fibre(f.core(d)), sums_[d]);
    const auto m = contract<3>(sums_[0], sums_[1], sums_[2]);
    for (int i = 0; i < 3; ++i) {
      for (int j = 0; j < 3; ++j) {
        sum_.pressure(i, j) += grid_.cell_volume() * moment_of(m, {i, j});
        sum_.heat_flux[i] += grid_.cell_volume() * moment_of(m, {i, j, j}) / 2;
      }
    }
  }

  const HigherMoments& sum() const { return sum_; }

 private:
  VelocityGrid grid_;
  std::array<Fibres<T>, 3> powers_;
  FibreSums<T> sums_;
  HigherMoments sum_;
};

}  // namespace detail
}  // namespace ttkin
