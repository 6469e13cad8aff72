#pragma once

#include <ttkin/tt/spectra.hpp>

#include <limits>

// Rounding lowers a train's ranks. In a canonical form, f = P S Q across a bond, with orthonormal P and Q and
// an r × r matrix S. So dropping S's smallest singular values is the best cut of that bond, and their norm is
// its error. It costs O(r³N).

namespace ttkin {

/// How far rounded() may cut a train.
struct RoundingOptions {
  /// The discarded part's Frobenius norm, relative to the train's, unless `max_ranks` cuts deeper.
  double tolerance = 0;
  /// No cap by default.
  Ranks max_ranks{std::numeric_limits<Index>::max(), std::numeric_limits<Index>::max()};
};

/// What rounded() has done.
struct RoundingReport {
  /// The discarded part's Frobenius norm, relative to the train's. It is the error itself, not a bound.
  double error = 0;
  /// The cap on the ranks cut deeper than the tolerance.
  bool rank_capped = false;
};

namespace detail {

/// Two bonds share a tolerance, and their errors add in squares.
inline double per_bond(double tolerance) { return tolerance / std::sqrt(2.0); }

/// Cuts both bonds, from right to left, and leaves form I.
template <class T>
class Truncator {
 public:
  /// choose(bond, svd) returns the rank to keep on bond 0 or 1.
  template <class Choose>
  void truncate(TensorTrain<T>& f, const Choose& choose) {
    mover_.move_centre(f, 2);
    for (int d = 2; d > 0; --d) {
      // core = Rᵀ Q ≈ (Rᵀ U) (Uᵀ Q), with U the kept left singular vectors of R
      const SmallMatrix<T>& r = mover_.split_left(f, d);
      BondSvd<T>& svd = svds_[d - 1];
      svd.compute(r);
      const SmallView<T> kept = svd.vectors().block(0, 0, r.rows(), choose(d - 1, svd));
      bond_.assign(r.transposed());
      weights_.set_product(bond_, kept);
      multiply_left(kept.transposed(), f.core(d), spare_[d]);
      swap(f.edit_core(d), spare_[d]);
      multiply_right(f.core(d - 1), weights_.view(), spare_[d - 1]);
      swap(f.edit_core(d - 1), spare_[d - 1]);
    }
    TrainAccess::set_centre(f, 0);
  }

 private:
  Orthogonalizer<T> mover_;
  std::array<BondSvd<T>, 2> svds_;
  SmallMatrix<T> bond_, weights_;
  std::array<Fibres<T>, 3> spare_;
};

}  // namespace detail

/// The train of lowest ranks that meets the options, in form I, and the error that this makes.
template <class T>
TensorTrain<T> rounded(TensorTrain<T> f, const RoundingOptions& options, RoundingReport& report) {
  detail::require_shape(f);
  detail::require_finite_entries(f);
  detail::require_non_negative("the rounding tolerance", options.tolerance);
  const Ranks most = options.max_ranks;
  detail::require_ranks(most);
  double lost = 0;  // the square of the error: what the two cuts discard is orthogonal
  bool capped = false;
  detail::Truncator<T>().truncate(f, [&](int bond, const auto& svd) {
    const Index needed = svd.rank_for(detail::per_bond(options.tolerance));
    const Index rank = std::min(needed, bond == 0 ? most.r1 : most.r2);
    capped = capped || rank < needed;
    lost += (1 - lost) * svd.share_beyond(rank);
    return rank;
  });
  report = {std::sqrt(lost), capped};
  return f;
}

/// The train of lowest ranks that meets the options, in form I.
template <class T>
TensorTrain<T> rounded(TensorTrain<T> f, const RoundingOptions& options) {
  RoundingReport unread;
  return rounded(std::move(f), options, unread);
}

}  // namespace ttkin
