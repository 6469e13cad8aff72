#pragma once

#include <ttkin/linalg/schur_sylvester.hpp>

#include <cstdint>

// Direct solvers at a cost linear in the size n of the tridiagonal matrix. They are backward stable for any
// real matrices. Mismatched shapes and entries that are not finite throw InvalidInput; an equation that is
// singular to working precision throws NumericalError, whatever its right-hand side.

namespace ttkin {
namespace detail {

template <class T>
T largest_entry(const char* name, const Eigen::Ref<const Matrix<T>>& m) {
  require((m.array() * T(0)).sum() == 0, name, " has an entry that is NaN or infinite; give finite entries");
  return m.size() == 0 ? 0 : m.cwiseAbs().maxCoeff();
}

/// The power of two that brings `largest` near 1.
template <class T>
T normalizer(T largest) {
  return largest < std::numeric_limits<T>::min() ? 1 : std::ldexp(T(1), -std::ilogb(largest));
}

/// Solves for fixed, patternless entries of size 1. The result's norm then estimates that of the inverse,
/// also where no single pivot is small.
template <class T>
void require_regular(SchurSylvester<T>& solver, const Bands<T>& l, T small_size, Fibres<T>& probe) {
  std::uint32_t state = 1;
  for (Index i = 0; i < probe.count(); ++i) {
    for (Index k = 0; k < probe.size(); ++k) {
      state += 0x9E3779B9U;
      const std::uint32_t mixed = (state ^ (state >> 15U)) * 0x85EBCA6BU;
      fibre(probe, i)[k] = static_cast<T>(static_cast<std::int32_t>(mixed)) * T(0x1p-30);
    }
  }
  solver.solve(probe);
  // Rounding perturbs each row in proportion to its own entries, so rows are weighed by their size.
  const auto band = [&](const T* entries) { return Eigen::Map<const Vector<T>>(entries, l.size()).array(); };
  const Vector<T> rows =
      band(l.lower()).abs() + band(l.diagonal()).abs() + band(l.upper()).abs() + small_size;
  const T condition = (rows.asDiagonal() * probe.matrix()).norm();
  if (!(condition * 16 * std::numeric_limits<T>::epsilon() < 1)) {
    fail<NumericalError>("the equation is singular to working precision (condition number about ", condition,
                         "): eigenvalues of its matrices sum to zero, or nearly");
  }
}

}  // namespace detail

/// Solves the tensor Sylvester equation for the r₁ × n × r₂ array X:
///
///   Σ_c G(a, c) X(c, k, b) + Σ_m L(k, m) X(a, m, b) + Σ_c H(b, c) X(a, k, c) = R(a, k, b)
///
/// Each matrix multiplies the vectors along its own index. R and X are n × (r₁r₂), with X(a, :, b) in column
/// a + r₁b. O(n r₁r₂(r₁ + r₂)).
template <class T>
Matrix<T> solve_tensor_sylvester(const detail::Given<Matrix<T>>& g, const Tridiagonal<T>& l,
                                 const detail::Given<Matrix<T>>& h, const detail::Given<Matrix<T>>& r) {
  using namespace detail;
  require(g.size() > 0 && h.size() > 0 && g.rows() == g.cols() && h.rows() == h.cols(),
          "the dense matrices of a Sylvester equation are ", g.rows(), " x ", g.cols(), " and ", h.rows(),
          " x ", h.cols(), "; give square ones of size 1 or more");
  detail::require_size(l, r.rows());
  require(r.cols() == g.rows() * h.rows(), "the right-hand side has ", r.cols(), " vectors of ", r.rows(),
          " entries; give ", g.rows() * h.rows());
  const T small_size = largest_entry<T>("a dense matrix", g) + largest_entry<T>("a dense matrix", h);
  const T scale = normalizer(std::max({small_size, largest_entry<T>("the lower diagonal", l.lower),
                                       largest_entry<T>("the diagonal", l.diagonal),
                                       largest_entry<T>("the upper diagonal", l.upper)}));
  const T rhs_scale = normalizer(largest_entry<T>("the right-hand side", r));

  RealSchur<T> schur_g;
  RealSchur<T> schur_h;
  Bands<T> bands;
  SchurSylvester<T> solver;
  schur_g.compute(view_of<T>(scale * g));
  schur_h.compute(view_of<T>(scale * h));
  bands.assign(l, scale);
  solver.factor(schur_g.w(), bands, schur_h.w(), 0);

  Fibres<T> x(g.rows(), l.size(), h.rows());
  Fibres<T> half_turned;
  require_regular(solver, bands, scale * small_size, x);
  x.matrix() = rhs_scale * r;
  multiply_left(schur_g.u().transposed(), x, half_turned);
  multiply_right(half_turned, schur_h.u(), x);
  solver.solve(x);
  multiply_left(schur_g.u(), x, half_turned);
  multiply_right(half_turned, schur_h.u().transposed(), x);
  scale_fibres(scale / rhs_scale, x, x);
  if (!all_finite(x)) fail<NumericalError>("the solution overflows; scale the equation");
  return x.matrix();
}

/// Solves L X + X B = R for the n × r matrix X. O(n r²).
template <class T>
Matrix<T> solve_sylvester(const Tridiagonal<T>& l, const detail::Given<Matrix<T>>& b,
                          const detail::Given<Matrix<T>>& r) {
  return solve_tensor_sylvester<T>(Matrix<T>::Zero(1, 1), l, b.transpose(), r);
}

/// Solves A X + X L = R for the r × n matrix X. O(n r²).
template <class T>
Matrix<T> solve_sylvester(const detail::Given<Matrix<T>>& a, const Tridiagonal<T>& l,
                          const detail::Given<Matrix<T>>& r) {
  return solve_tensor_sylvester<T>(a, l.transposed(), Matrix<T>::Zero(1, 1), r.transpose()).transpose();
}

/// Solves L X = R for the n × r matrix X. O(n r).
template <class T>
Matrix<T> solve_tridiagonal(const Tridiagonal<T>& l, const detail::Given<Matrix<T>>& r) {
  detail::require_size(l, r.rows());
  Matrix<T> x(r.rows(), r.cols());
  for (Index j = 0; j < r.cols(); ++j) x.col(j) = solve_sylvester<T>(l, Matrix<T>::Zero(1, 1), r.col(j));
  return x;
}

}  // namespace ttkin
