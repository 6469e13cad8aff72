#pragma once

#include <ttkin/tt/canonical.hpp>

#include <Eigen/SVD>
#include <vector>

namespace ttkin {
namespace detail {

/// The singular values of a bond's matrix and its left singular vectors.
template <class T>
class BondSvd {
 public:
  void compute(const SmallMatrix<T>& r) {
    const Index n = std::max(r.rows(), r.cols());
    size_ = n;
    if (static_cast<Index>(by_size_.size()) <= n) by_size_.resize(n + 1);
    auto& [square, svd] = by_size_[n];
    square.setZero(n, n);  // Jacobi's method without a QR in front takes square matrices only
    for (Index j = 0; j < r.cols(); ++j) {
      for (Index i = 0; i < r.rows(); ++i) {
        if (!std::isfinite(square(i, j) = r(i, j)))
          fail<NumericalError>("a train has NaN or infinite entries");
      }
    }
#if EIGEN_VERSION_AT_LEAST(3, 4, 90)
    svd.compute(square);
#else
    svd.compute(square, Eigen::ComputeFullU);
#endif
    count_ = std::min(r.rows(), r.cols());
  }

  Eigen::Map<const Vector<T>> values() const { return {by_size_[size_].svd.singularValues().data(), count_}; }
  SmallView<T> vectors() const { return view_of(by_size_[size_].svd.matrixU()); }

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

  /// The share of the sum of the squared values that those after the first `rank` have.
  double share_beyond(Index rank) const {
    const double largest = values()[0];
    std::array<double, 2> sums{};  // kept, and cut
    for (Index i = 0; i < count_ && largest > 0; ++i) sums[i >= rank] += std::pow(values()[i] / largest, 2);
    return largest > 0 ? sums[1] / (sums[0] + sums[1]) : 0;
  }

 private:
  struct Workspace {
    Matrix<T> square;
#if EIGEN_VERSION_AT_LEAST(3, 4, 90)
    Eigen::JacobiSVD<Matrix<T>, Eigen::NoQRPreconditioner | Eigen::ComputeFullU> svd;
#else
    Eigen::JacobiSVD<Matrix<T>, Eigen::NoQRPreconditioner> svd;
#endif
  };

  std::vector<Workspace> by_size_;  // Eigen allocates anew at each change of size
  Index size_ = 0, count_ = 0;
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

/// Those of S in form II and in form IV, each falling.
template <class T>
std::array<Vector<T>, 2> singular_values(const TensorTrain<T>& f) {
  detail::require_shape(f);
  detail::require_finite_entries(f);
  detail::BondSpectra<T> spectra;
  spectra.compute(f);
  return {spectra.values(0), spectra.values(1)};
}

/// The number of singular values on each bond that are at least `threshold` times its largest.
template <class T>
Ranks effective_ranks(const TensorTrain<T>& f, double threshold = 1e-5) {
  detail::require_shape(f);
  detail::require_finite_entries(f);
  detail::require_non_negative("the rank threshold", threshold);
  detail::BondSpectra<T> spectra;
  spectra.compute(f);
  return spectra.effective_ranks(threshold);
}

}  // namespace ttkin
