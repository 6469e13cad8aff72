#pragma once

#include <ttkin/linalg/thin_qr.hpp>
#include <ttkin/tt/tensor_train.hpp>

// The canonical forms of a train. With P left-orthonormal, Q right-orthonormal and C a general core, the
// centre,
//
//   C──Q──Q      P──C──Q      P──P──C
//
// are the same array. A QR of the centre moves it on by one core, in O(r³N). The orthonormal cores are then a
// basis, so the norm of f is that of C, and a projection onto them is a plain contraction.

namespace ttkin {
namespace detail {

/// Moves a train's centre from core to core, with workspace that lasts.
template <class T>
class Orthogonalizer {
 public:
  void move_centre(TensorTrain<T>& f, int centre) {
    const int known = f.centre();
    for (int d = std::max(known, 0); d < centre; ++d) step_right(f, d);
    for (int d = known < 0 ? 2 : known; d > centre; --d) step_left(f, d);
    TrainAccess::set_centre(f, centre);
  }

  /// Replaces core d by the left-orthonormal P of core = P·R, and returns R.
  const SmallMatrix<T>& split_right(TensorTrain<T>& f, int d) {
    qr_.factor_right(f.edit_core(d));
    return qr_.r();
  }

  /// Replaces core d by the right-orthonormal Q of core = Rᵀ·Q, and returns R.
  const SmallMatrix<T>& split_left(TensorTrain<T>& f, int d) {
    qr_.factor_left(f.edit_core(d));
    return qr_.r();
  }

  /// Splits core d, and moves R into the next core.
  const SmallMatrix<T>& step_right(TensorTrain<T>& f, int d) {
    const SmallMatrix<T>& r = split_right(f, d);
    Fibres<T>& next = f.edit_core(d + 1);
    multiply_lower(by_left(next), r.transposed());
    keep_leading(next, r.rows(), next.right());
    return r;
  }

 private:
  void step_left(TensorTrain<T>& f, int d) {
    const SmallMatrix<T>& r = split_left(f, d);
    Fibres<T>& previous = f.edit_core(d - 1);
    multiply_lower(by_right(previous), r.transposed());
    keep_leading(previous, previous.left(), r.rows());
  }

  ThinQr<T> qr_;
};

}  // namespace detail

/// Makes the cores before `centre` left-orthonormal and those after it right-orthonormal. The array stays
/// the same; ranks above what the sizes can hold shrink.
template <class T>
void orthogonalize(TensorTrain<T>& f, int centre = 0) {
  detail::require_axis(centre);
  detail::require_shape(f);
  detail::Orthogonalizer<T>().move_centre(f, centre);
}

/// P is left-orthonormal, Q right-orthonormal, C a general core and S a matrix on a bond.
enum class Form {
  I,    ///< C Q Q
  II,   ///< P S Q Q
  III,  ///< P C Q
  IV,   ///< P P S Q
  V     ///< P P C
};

/// A train in one of the five forms.
template <class T>
struct CanonicalForm {
  std::array<Core<T>, 3> cores;  ///< from left to right
  Matrix<T> bond;                ///< S in forms II and IV, else empty
};

/// The same array in the given form.
template <class T>
CanonicalForm<T> canonical_form(TensorTrain<T> f, Form form) {
  const int centre = static_cast<int>(form) / 2;
  orthogonalize(f, centre);
  Matrix<T> bond;
  if (form == Form::II || form == Form::IV)
    bond = detail::Orthogonalizer<T>().split_right(f, centre).matrix();
  return {{f.core(0), f.core(1), f.core(2)}, bond};
}

}  // namespace ttkin
