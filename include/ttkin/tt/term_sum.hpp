#pragma once

#include <ttkin/tt/term_list.hpp>

namespace ttkin {
namespace detail {

template <class Sum>
auto& term_list(Sum& sum) {
  return sum.list_;
}

}  // namespace detail

/// A sum of trains, each with an operator on one core. It is never added up: integrators project it term by
/// term. It refers to its trains, which must stay alive and unchanged while it is used, and it keeps its
/// memory when cleared.
template <class T = double>
class TermSum {
 public:
  /// Drops all terms.
  void clear() { list_.clear(); }

  /// Adds factor · f.
  void add(const TensorTrain<T>& f, T factor = 1) {
    detail::require_shape(f);
    detail::require_finite("a term's factor", factor);
    list_.add(f, factor);
  }

  /// Adds f times weights[k], where k is the index along `axis`.
  void add_along(const TensorTrain<T>& f, int axis, const Vector<T>& weights) {
    detail::require_shape(f);
    const Index n = f.core(axis).size();
    detail::require(weights.size() == n, "a term has ", weights.size(), " weights; give ", n);
    reshape(weights_[axis], 1, n, 1);
    weights_[axis].matrix() = weights;
    detail::require(all_finite(weights_[axis]), "a term has NaN or infinite weights; give finite ones");
    const auto out = list_.target(f, axis);
    detail::weigh_fibres<T>(fibre(weights_[axis], 0), f.core(axis), out.core, out.update);
  }

  /// Adds factor times the matrix applied along `axis` of f.
  void add_along(const TensorTrain<T>& f, int axis, const Tridiagonal<T>& matrix, T factor = 1) {
    detail::require_shape(f);
    detail::require_size(matrix, f.core(axis).size());
    detail::require_finite("a term's factor", factor);
    bands_[axis].assign(matrix, factor);
    detail::require(bands_[axis].is_finite(),
                    "a term's matrix has NaN or infinite entries; give finite ones");
    const auto out = list_.target(f, axis);
    bands_[axis].apply(f.core(axis), out.core, out.update);
  }

  // A temporary would be gone before the sum is used.
  template <class... Rest>
  void add(TensorTrain<T>&&, const Rest&...) = delete;
  template <class... Rest>
  void add_along(TensorTrain<T>&&, const Rest&...) = delete;

 private:
  template <class Sum>
  friend auto& detail::term_list(Sum& sum);

  detail::TermList<T> list_;
  std::array<detail::Fibres<T>, 3> weights_;
  std::array<detail::Bands<T>, 3> bands_;
};

}  // namespace ttkin
