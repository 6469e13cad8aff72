#pragma once

#include <ttkin/error.hpp>
#include <ttkin/linalg/pointwise.hpp>

#include <array>

namespace ttkin {

/// Points along each of the three axes.
using Sizes = std::array<Index, 3>;

/// The two bond dimensions of a train.
struct Ranks {
  Index r1 = 1;  ///< between the first core and the second
  Index r2 = 1;  ///< between the second and the third

  friend bool operator==(Ranks a, Ranks b) { return a.r1 == b.r1 && a.r2 == b.r2; }
  friend bool operator!=(Ranks a, Ranks b) { return !(a == b); }
};

namespace detail {

inline void require_axis(int axis) { require(axis >= 0 && axis < 3, "axis is ", axis, "; give 0, 1 or 2"); }

/// The largest ranks, up to `wanted`, at which cores of these sizes can be orthonormal from both sides.
inline Ranks attainable(Ranks wanted, const Sizes& n) {
  const Index r1 = std::min(wanted.r1, n[0]);
  const Index r2 = std::min(wanted.r2, n[2]);
  return {std::min(r1, n[1] * r2), std::min(r2, n[1] * r1)};
}

inline void require_ranks(Ranks ranks) {
  require(ranks.r1 >= 1 && ranks.r2 >= 1, "rank is (", ranks.r1, ",", ranks.r2, "); give 1 or more");
}

inline void require_attainable(Ranks ranks, const Sizes& n) {
  require_ranks(ranks);
  const Ranks most = attainable(ranks, n);
  require(most == ranks, "rank (", ranks.r1, ",", ranks.r2, ") is more than a grid of ", n[0], " x ", n[1],
          " x ", n[2], " points can hold; give at most (", most.r1, ",", most.r2, ") or more points");
}

/// Throws InvalidInput unless the train's cores fit each other and have these sizes.
template <class Train>
void require_shape(const Train& f, const Sizes& wanted) {
  const auto& x = f.core(0);
  const auto& y = f.core(1);
  const auto& z = f.core(2);
  require(y.count() > 0 && x.left() == 1 && x.right() == y.left() && y.right() == z.left() && z.right() == 1,
          "a train is empty or its cores do not fit: their ranks are (", x.left(), ",", x.right(), "), (",
          y.left(), ",", y.right(), "), (", z.left(), ",", z.right(), "); give (1,r1), (r1,r2), (r2,1)");
  require(x.size() == wanted[0] && y.size() == wanted[1] && z.size() == wanted[2], "a train has ", x.size(),
          " x ", y.size(), " x ", z.size(), " points; give ", wanted[0], " x ", wanted[1], " x ", wanted[2]);
}

template <class Train>
void require_shape(const Train& f) {
  require_shape(f, f.sizes());
}

template <class Train>
void require_finite_entries(const Train& f) {
  for (int d = 0; d < 3; ++d)
    require(all_finite(f.core(d)), "a train has NaN or infinite entries; give finite ones");
}

struct TrainAccess;

}  // namespace detail

/// A left() × size() × right() array. matrix() views it as size() × (left()·right()), with the fibre
/// (a, :, b) in column a + left()·b.
template <class T = double>
class Core : public detail::Fibres<T> {
 public:
  Core() = default;

  /// All zeros.
  Core(Index left, Index size, Index right) {
    detail::require(left >= 1 && size >= 1 && right >= 1, "a core has the shape ", left, " x ", size, " x ",
                    right, "; give 1 or more for each");
    detail::require(static_cast<double>(left) * static_cast<double>(size) * static_cast<double>(right) < 1e15,
                    "a core of ", left, " x ", size, " x ", right, " entries does not fit in memory");
    reshape(*this, left, size, right);
  }

  /// The indices are not checked.
  T& operator()(Index a, Index k, Index b) { return fibre(*this, a + this->left() * b)[k]; }
  /// The same, for reading.
  T operator()(Index a, Index k, Index b) const { return fibre(*this, a + this->left() * b)[k]; }
};

/// f(i, j, k) = Σ_{a,b} core₀(0, i, a) core₁(a, j, b) core₂(b, k, 0)
///
///   ○──a──○──b──○
///   │     │     │
///   i     j     k
template <class T = double>
class TensorTrain {
 public:
  /// An empty train, good only for receiving a result.
  TensorTrain() = default;

  /// All zeros.
  explicit TensorTrain(const Sizes& sizes, Ranks ranks = {})
      : cores_{Core<T>(1, sizes[0], ranks.r1), Core<T>(ranks.r1, sizes[1], ranks.r2),
               Core<T>(ranks.r2, sizes[2], 1)} {}

  /// Of the shapes 1 × N₁ × r₁, r₁ × N₂ × r₂ and r₂ × N₃ × 1.
  TensorTrain(Core<T> first, Core<T> second, Core<T> third)
      : cores_{std::move(first), std::move(second), std::move(third)} {
    detail::require_shape(*this);
  }

  /// N₁, N₂ and N₃.
  Sizes sizes() const { return {cores_[0].size(), cores_[1].size(), cores_[2].size()}; }
  /// Those that are stored, whether or not f needs them.
  Ranks ranks() const { return {cores_[1].left(), cores_[1].right()}; }

  /// Of axis 0, 1 or 2.
  const Core<T>& core(int axis) const {
    detail::require_axis(axis);
    return cores_[axis];
  }

  /// For writing. The train forgets its canonical form, so ask anew after each call that sets one.
  Core<T>& edit_core(int axis) {
    detail::require_axis(axis);
    centre_ = -1;
    return cores_[axis];
  }

  /// The one core that is not orthonormal (0 in form I, 1 in III, 2 in V), or −1 if none is known to be.
  int centre() const { return centre_; }

  /// One value, in O(r²).
  T operator()(Index i, Index j, Index k) const {
    const Sizes n = sizes();
    detail::require(i >= 0 && i < n[0] && j >= 0 && j < n[1] && k >= 0 && k < n[2], "entry (", i, ",", j, ",",
                    k, ") lies outside a train of ", n[0], " x ", n[1], " x ", n[2], " points");
    T sum = 0;
    for (Index b = 0; b < ranks().r2; ++b) {
      for (Index a = 0; a < ranks().r1; ++a)
        sum += cores_[0](0, i, a) * cores_[1](a, j, b) * cores_[2](b, k, 0);
    }
    return sum;
  }

 private:
  friend struct detail::TrainAccess;

  std::array<Core<T>, 3> cores_;
  int centre_ = -1;
};

namespace detail {

struct TrainAccess {
  /// For algorithms that have just made the other two cores orthonormal.
  template <class T>
  static void set_centre(TensorTrain<T>& f, int centre) {
    f.centre_ = centre;
  }
};

}  // namespace detail
}  // namespace ttkin
