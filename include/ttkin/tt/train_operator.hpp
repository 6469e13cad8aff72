#pragma once

#include <ttkin/linalg/gram.hpp>
#include <ttkin/linalg/tridiagonal.hpp>
#include <ttkin/tt/tensor_train.hpp>

#include <vector>

// Operators of the form Σ Aᵀ diag(c) B, where the coefficient c is a train, and A and B are products of one
// tridiagonal matrix for each axis. Each term is a train whose fibres are tridiagonal matrices.

namespace ttkin::detail {

/// Entry (k, k + o − 1) of the matrix (α, β) is bands[o](α, k, β).
template <class T>
struct OperatorCore {
  std::array<Fibres<T>, 3> bands;
  std::array<bool, 3> has_band{};
};

/// The linear map from a fibre c to the matrix Σ Aᵀ diag(c) B, which must be tridiagonal.
template <class T>
class Sandwich {
 public:
  explicit Sandwich(Index size) : weights_(3, size, 3) {}

  void clear() {
    set_zero(weights_);
    used_ = {};
  }

  void add(const Tridiagonal<T>& a, const Tridiagonal<T>& b, T factor = 1) {
    const Index n = weights_.size();
    for (Index k = 0; k < n; ++k) {
      for (Index at = std::max<Index>(k - 1, 0); at < std::min(k + 2, n); ++at) {
        for (Index to = std::max<Index>(k - 1, 0); to < std::min(k + 2, n); ++to) {
          const T weight = factor * entry(a, at, k) * entry(b, at, to);
          fibre(weights_, at - k + 1 + 3 * (to - k + 1))[k] += weight;
          if (weight != 0) used_[to - k + 1][at - k + 1] = true;
        }
      }
    }
  }

  void apply(const Fibres<T>& c, T factor, OperatorCore<T>& out) const {
    for (int o = 0; o < 3; ++o) {
      out.has_band[o] = false;
      for (int e = 0; e < 3; ++e) {
        if (!used_[o][e]) continue;
        transform_fibres(c, out.bands[o], std::exchange(out.has_band[o], true) ? Update::add : Update::assign,
                         [w = fibre(weights_, e + 3 * o), e, factor](const T* x, Index k) {
                           return factor * load(w + k) * load(x + e - 1);
                         });
      }
    }
  }

 private:
  static T entry(const Tridiagonal<T>& a, Index i, Index j) {
    return i == j ? a.diagonal[i] : i == j + 1 ? a.lower[j] : i + 1 == j ? a.upper[i] : 0;
  }

  Fibres<T> weights_;  // (e, k, o): what c[k + e − 1] gives to entry (k, k + o − 1)
  std::array<std::array<bool, 3>, 3> used_{};
};

template <class T>
class TrainOperator {
 public:
  void clear() { size_ = 0; }
  std::size_t size() const { return size_; }
  const OperatorCore<T>& core(std::size_t term, int axis) const { return terms_[term][axis]; }

  void add(T factor, const TensorTrain<T>& c, const std::array<const Sandwich<T>*, 3>& axes) {
    if (size_ == terms_.size()) terms_.emplace_back();
    for (int d = 0; d < 3; ++d) axes[d]->apply(c.core(d), d == 0 ? factor : 1, terms_[size_][d]);
    ++size_;
  }

 private:
  std::vector<std::array<OperatorCore<T>, 3>> terms_;
  std::size_t size_ = 0;
};

/// Contracts a term between two trains, core by core from one end:
///
///   a ──test── b
///        │
///   α ───op─── β        near(a + r·a', α)  →  far(b + s·b', β)
///        │
///   a'─trial── b'
template <class T>
class OperatorContraction {
 public:
  enum From { left, right };

  void extend(From from, const SmallMatrix<T>& near, const Fibres<T>& test, const OperatorCore<T>& core,
              const Fibres<T>& trial, SmallMatrix<T>& far) {
    const auto unfolded = [from](const Fibres<T>& f) { return from == left ? by_right(f) : by_left(f); };
    const Unfolding<const T> x = unfolded(test);
    const Unfolding<const T> y = unfolded(trial);
    regrouped_.resize(x.segments * near.cols(), y.segments);
    for (Index alpha = 0; alpha < near.cols(); ++alpha) {
      for (Index j = 0; j < y.segments; ++j)
        std::copy_n(&near(x.segments * j, alpha), x.segments, &regrouped_(x.segments * alpha, j));
    }
    reshape(carried_, regrouped_.rows(), trial.size(), y.columns);
    combine(y.flipped(), regrouped_.transposed(), by_left(carried_), Update::assign);

    bool is_first = true;
    for (int o = 0; o < 3; ++o) {
      if (!core.has_band[o]) continue;
      pair_fibres(x, near.cols(), o - 1);
      gram(by_right(std::as_const(pairs_)), unfolded(core.bands[o]), is_first ? far : part_);
      for (Index i = 0; !is_first && i < far.rows() * far.cols(); ++i) (&far(0, 0))[i] += (&part_(0, 0))[i];
      is_first = false;
    }
  }

 private:
  /// pairs(α, k, b + s·b') = Σ_a test(a, k, b) carried(a + r·α, k + shift, b')
  void pair_fibres(const Unfolding<const T>& test, Index alphas, int shift) {
    reshape(pairs_, alphas, test.size, test.columns * carried_.right());
    const Index step = stride(carried_);
    for (Index j = 0, at = 0; j < carried_.right(); ++j) {
      for (Index b = 0; b < test.columns; ++b) {
        const T* x = test.data + b * test.column_step;
        for (Index alpha = 0; alpha < alphas; ++alpha) {
          const T* y = fibre(carried_, test.segments * (alpha + alphas * j)) + shift;
          T* out = fibre(pairs_, at++);
          for (Index k = 0; k < test.length; k += kLanes<T>) {
            Pack<T> sum{};
            for (Index a = 0; a < test.segments; ++a)
              sum += load(x + a * test.segment_step + k) * load(y + a * step + k);
            store(out + k, sum);
          }
        }
      }
    }
  }

  SmallMatrix<T> regrouped_, part_;
  Fibres<T> carried_, pairs_;
};

}  // namespace ttkin::detail
