#pragma once

#include <ttkin/integrators/axis_operators.hpp>
#include <ttkin/linalg/fused.hpp>
#include <ttkin/linalg/schur_sylvester.hpp>

namespace ttkin::detail {

/// I + L₁ + L₂ + L₃, with L = −τJ, projected onto the bases of a left-to-right sweep: the paper's three
/// Sylvester equations. The methods are called in the order written.
///
/// A basis may be rotated freely, so each is rotated to the Schur vectors of its projected operator, and the
/// middle core is never transformed to and fro. With τ = 0 the operator is I, and nothing is done.
template <class T>
class ProjectedOperator {
 public:
  /// H₃ = Q₃ᵀ L₃ Q₃ and H₁ = Q₂ᵀ (L₂ + H₃) Q₂.
  void start(const AxisOperators<T>& j, T tau, const Fibres<T>& q2, const Fibres<T>& q3) {
    active_ = tau > 0;
    if (!active_) return;
    for (int d = 0; d < 3; ++d) l_[d].assign(j[d], -tau);
    rank_ = square_rank(q2);
    project(l_[2], q3, third_, h3_);
    kernels_.overlap(by_right(q2), by_right(q2), projected_.transposed(), &l_[1], two_sided_);
    h1_.compute(two_sided_.view());
  }

  /// (I + L₁) C + C H₁ᵀ = K. Overwrites K with C, up to a rotation of its columns.
  void solve_core1(Fibres<T>& k) {
    if (!active_) return;
    rotate(k, h1_.u(), first_);
    solve(0, no_matrix<T>(), h1_.w(), k);
  }

  /// G₁ = P₁ᵀ L₁ P₁. Rotates P₁ so that G₁ is in Schur form.
  void fix_core1(Fibres<T>& p1) {
    if (!active_) return;
    project(l_[0], p1, first_, g1_);
    rotate(p1, g1_.u(), first_);
  }

  /// The rotation of Q₃ in which solve_core2() wants its right-hand side; empty for none.
  SmallView<T> rotation_of_core3() const { return active_ ? h3_.u() : SmallView<T>{}; }

  /// (G₁ + I + L₂ + H₃) C = K, each matrix along its own index. Overwrites K with C.
  void solve_core2(Fibres<T>& k) {
    if (active_) solve(1, g1_.w(), h3_.w(), k);
  }

  /// G₂ = P₂ᵀ (G₁ + L₂) P₂.
  void fix_core2(const Fibres<T>& p2) {
    if (!active_) return;
    kernels_.overlap(by_left(p2), by_left(p2), g1_.w().transposed(), &l_[1], two_sided_);
    g2_.compute(two_sided_.view());
  }

  /// G₂ C + C (I + L₃)ᵀ = K. Overwrites K with C.
  void solve_core3(Fibres<T>& k) {
    if (!active_) return;
    rotate(k, g2_.u(), third_);
    solve(2, g2_.w(), no_matrix<T>(), k);
    rotate(k, g2_.u().transposed(), third_);
  }

 private:
  /// The Schur form of L projected onto an outer core.
  void project(const Bands<T>& l, const Fibres<T>& core, Fibres<T>& spare, RealSchur<T>& schur) {
    l.apply(core, spare);
    with_fixed_rank(rank_, [&](auto rank) { gram_of_fibres<rank>(core, spare, projected_); });
    schur.compute(projected_.view());
  }

  /// Multiplies an outer core's fibres by an orthogonal matrix, which at rank 1 is 1.
  void rotate(Fibres<T>& core, const SmallView<T>& u, Fibres<T>& spare) {
    if (u.rows == 1) return;
    with_fixed_rank(rank_, [&](auto rank) {
      if (rank == 0) {
        swap(core, spare);
        reshape(core, spare.left(), spare.size(), spare.right());
      }
      combine<T, rank>(by_fibre(std::as_const(rank == 0 ? spare : core)), u, by_fibre(core), Update::assign);
    });
  }

  void solve(int axis, const SmallView<T>& g, const SmallView<T>& h, Fibres<T>& k) {
    solvers_[axis].factor(g, l_[axis], h, 1);
    solvers_[axis].solve(k);
  }

  bool active_ = false;
  Index rank_ = 0;  // of both bonds, if they have the same
  std::array<Bands<T>, 3> l_;
  RealSchur<T> h3_, h1_, g1_, g2_;
  std::array<SchurSylvester<T>, 3> solvers_;
  SmallMatrix<T> projected_, two_sided_;
  FusedKernels<T> kernels_;
  Fibres<T> first_, third_;  // room for an outer core
};

}  // namespace ttkin::detail
