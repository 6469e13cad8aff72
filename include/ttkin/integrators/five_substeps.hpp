#pragma once

#include <ttkin/integrators/projected_operator.hpp>
#include <ttkin/tt/canonical.hpp>
#include <ttkin/tt/projection.hpp>

namespace ttkin::detail {

/// Wang and Hu's projector-splitting step for (I − τJ) f̃ = K, where K is f plus the explicit terms at tₙ.
///
/// A backward substep undoes, on the bond's matrix S, the projected equation that the forward substep before
/// it has just solved. What remains is exactly the old f seen through the new basis. It is computed so, which
/// spares a subtraction of numbers of size τJ; and the next forward substep then projects K itself.
template <class T>
class FiveSubsteps {
 public:
  /// Takes f in form I and leaves `next` in form V. `next` is neither f nor a train of the sum.
  void run(const TensorTrain<T>& f, const TermList<T>& k, const AxisOperators<T>& j, T tau,
           TensorTrain<T>& next) {
    implicit_.start(j, tau, f.core(1), f.core(2));
    forward_on_core1(f, k);
    backward_on_bond1(next.edit_core(0));
    forward_on_core2();
    backward_on_bond2(next.edit_core(1));
    forward_on_core3(next.edit_core(2));
    TrainAccess::set_centre(next, 2);
  }

 private:
  /// Substep 1, form I: a matrix Sylvester equation for C₁.
  void forward_on_core1(const TensorTrain<T>& f, const TermList<T>& k) {
    explicit_.onto_core1(k, f.core(1), f.core(2), c1_);
    implicit_.solve_core1(c1_);
  }

  /// Substep 2, form II: C₁ = P₁S₁, and S₁ goes back to P₁ᵀf.
  void backward_on_bond1(Fibres<T>& p1) {
    qr_.factor_right(c1_, p1);
    implicit_.fix_core1(p1);
    explicit_.fix_core1(p1);
  }

  /// Substep 3, form III: a tensor Sylvester equation for C₂.
  void forward_on_core2() {
    explicit_.onto_core2(implicit_.turn_of_core3(), c2_);
    implicit_.solve_core2(c2_);
  }

  /// Substep 4, form IV: C₂ = P₂S₂, and S₂ goes back to (P₁P₂)ᵀf.
  void backward_on_bond2(Fibres<T>& p2) {
    qr_.factor_right(c2_, p2);
    implicit_.fix_core2(p2);
    explicit_.fix_core2(p2);
  }

  /// Substep 5, form V: a matrix Sylvester equation for C₃.
  void forward_on_core3(Fibres<T>& c3) {
    explicit_.onto_core3(c3);
    implicit_.solve_core3(c3);
  }

  SumProjector<T> explicit_;
  ProjectedOperator<T> implicit_;
  ThinQr<T> qr_;
  Fibres<T> c1_, c2_;
};

}  // namespace ttkin::detail
