#pragma once

#include <ttkin/linalg/pointwise.hpp>
#include <ttkin/tt/canonical.hpp>

#include <Eigen/SVD>
#include <limits>

namespace ttkin {

struct RoundingOptions {
  /// The discarded part's Frobenius norm, relative to the train's, unless `max_ranks` cuts deeper.
  double tolerance = 0;
  Ranks max_ranks{std::numeric_limits<Index>::max(), std::numeric_limits<Index>::max()};
};

namespace detail {

/// The singular values of a bond's matrix and its left singular vectors.
template <class T>
class BondSvd {
 public:
  void compute(const SmallMatrix<T>& r) {
    const Index n = std::max(r.rows(), r.cols());
    square_.setZero(n, n);  // Jacobi's method without a QR in front takes square matrices only
    for (Index j = 0; j < r.cols(); ++j) {
      for (Index i = 0; i < r.rows(); ++i) {
        if (!std::isfinite(square_(i, j) = r(i, j)))
          fail<NumericalError>("a train has NaN or infinite entries");
      }
    }
#if EIGEN_VERSION_AT_LEAST(3, 4, 90)
    svd_.compute(square_);
#else
    svd_.compute(square_, Eigen::ComputeFullU);
#endif
    count_ = std::min(r.rows(), r.cols());
  }

  Eigen::Map<const Vector<T>> values() const { return {svd_.singularValues().data(), count_}; }
  SmallView<T> vectors() const { return view_of(svd_.matrixU()); }

  /// The fewest values to keep so that the rest have at most `tolerance` of the norm of all.
  Index rank_for(double tolerance) const {
    const double largest = values()[0];
    if (largest == 0) return 1;
    double total = 0;
    for (Index i = 0; i < count_; ++i) total += std::pow(values()[i] / largest, 2);
    Index rank = count_;
    for (double tail = 0; rank > 1; --rank) {
      tail += std::pow(values()[rank - 1] / largest, 2);
      if (tail > tolerance * tolerance * total) break;
    }
    return rank;
  }

 private:
#if EIGEN_VERSION_AT_LEAST(3, 4, 90)
  Eigen::JacobiSVD<Matrix<T>, Eigen::NoQRPreconditioner | Eigen::ComputeFullU> svd_;
#else
  Eigen::JacobiSVD<Matrix<T>, Eigen::NoQRPreconditioner> svd_;
#endif
  Matrix<T> square_;
  Index count_ = 0;
};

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

/// Singular values of both bonds, with workspace that lasts.
template <class T>
class BondSpectra {
 public:
  void compute(const TensorTrain<T>& f) {
    copy_ = f;
    mover_.move_centre(copy_, 0);
    svds_[0].compute(mover_.step_right(copy_, 0));
    svds_[1].compute(mover_.split_right(copy_, 1));
  }

  auto values(int bond) const { return svds_[bond].values(); }

  Ranks effective_ranks(double threshold) const {
    const auto count = [&](int bond) {
      const auto sigma = values(bond);
      Index rank = 1;
      while (rank < sigma.size() && sigma[rank] > 0 && sigma[rank] >= threshold * sigma[0]) ++rank;
      return rank;
    };
    return {count(0), count(1)};
  }

 private:
  TensorTrain<T> copy_;
  Orthogonalizer<T> mover_;
  std::array<BondSvd<T>, 2> svds_;
};

}  // namespace detail

/// The train of lowest ranks that meets the options, in form I.
template <class T>
TensorTrain<T> rounded(TensorTrain<T> f, const RoundingOptions& options) {
  detail::require_shape(f);
  detail::require_non_negative("the rounding tolerance", options.tolerance);
  const Ranks most = options.max_ranks;
  detail::require(most.r1 >= 1 && most.r2 >= 1, "rank is (", most.r1, ",", most.r2, "); give 1 or more");
  detail::Truncator<T>().truncate(f, [&](int bond, const auto& svd) {
    return std::min(svd.rank_for(detail::per_bond(options.tolerance)), bond == 0 ? most.r1 : most.r2);
  });
  return f;
}

/// Those of S in form II and in form IV, each falling.
template <class T>
std::array<Vector<T>, 2> singular_values(const TensorTrain<T>& f) {
  detail::require_shape(f);
  detail::BondSpectra<T> spectra;
  spectra.compute(f);
  return {spectra.values(0), spectra.values(1)};
}

/// The number of singular values on each bond that are at least `threshold` times its largest.
template <class T>
Ranks effective_ranks(const TensorTrain<T>& f, double threshold = 1e-5) {
  detail::require_shape(f);
  detail::require_non_negative("the rank threshold", threshold);
  detail::BondSpectra<T> spectra;
  spectra.compute(f);
  return spectra.effective_ranks(threshold);
}

}  // namespace ttkin
