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
template <class T, class Projected = ProjectedOperator<T>>
class FiveSubsteps {
 public:
  /// Takes f in form I and leaves `next` in form V. `next` is neither f nor a train of the sum.
  template <class Operator>
  void run(const TensorTrain<T>& f, const TermList<T>& k, const Operator& j, T tau, TensorTrain<T>& next) {
    implicit_.start(j, tau, f.core(1), f.core(2));
    forward_on_core1(f, k, next.edit_core(0));
    backward_on_bond1(next.edit_core(0));
    forward_on_core2(next.edit_core(1));
    backward_on_bond2(next.edit_core(1));
    forward_on_core3(next.edit_core(2));
    TrainAccess::set_centre(next, 2);
  }

 private:
  /// Substep 1, form I: a matrix Sylvester equation for C₁.
  void forward_on_core1(const TensorTrain<T>& f, const TermList<T>& k, Fibres<T>& c1) {
    explicit_.onto_core1(k, f, c1);
    implicit_.solve_core1(c1);
  }

  /// Substep 2, form II: C₁ = P₁S₁, the core becomes P₁, and S₁ goes back to P₁ᵀf.
  void backward_on_bond1(Fibres<T>& core) {
    qr_.factor_right(core);
    implicit_.fix_core1(core);
    explicit_.fix_core1(core);
  }

  /// Substep 3, form III: a tensor Sylvester equation for C₂.
  void forward_on_core2(Fibres<T>& c2) {
    explicit_.onto_core2(implicit_.rotation_of_core3(), c2);
    implicit_.solve_core2(c2);
  }

  /// Substep 4, form IV: C₂ = P₂S₂, the core becomes P₂, and S₂ goes back to (P₁P₂)ᵀf.
  void backward_on_bond2(Fibres<T>& core) {
    qr_.factor_right(core);
    implicit_.fix_core2(core);
    explicit_.fix_core2(core);
  }

  /// Substep 5, form V: a matrix Sylvester equation for C₃.
  void forward_on_core3(Fibres<T>& c3) {
    explicit_.onto_core3(c3);
    implicit_.solve_core3(c3);
  }

  SumProjector<T> explicit_;
  Projected implicit_;
  ThinQr<T> qr_;
};

}  // namespace ttkin::detail
