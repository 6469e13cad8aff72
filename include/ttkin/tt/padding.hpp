#pragma once

#include <ttkin/linalg/pointwise.hpp>
#include <ttkin/tt/canonical.hpp>

#include <algorithm>
#include <vector>

namespace ttkin {
namespace detail {

/// Orthonormal vectors that grow one at a time, in double whatever the train's scalar.
class GrowingBasis {
 public:
  GrowingBasis(Index length, Index capacity) : vectors_(length, capacity) {}

  bool is_full() const { return count_ == vectors_.cols(); }
  Index count() const { return count_; }
  const Eigen::MatrixXd& vectors() const { return vectors_; }

  void keep(const Eigen::VectorXd& orthonormal) { vectors_.col(count_++) = orthonormal; }

  /// Adds what is new in the candidate, if there is room and it is more than rounding could fake.
  bool offer(Eigen::VectorXd candidate) {
    if (is_full()) return false;
    const double before = candidate.norm();
    for (int pass = 0; pass < 2; ++pass) {
      for (Index j = 0; j < count_; ++j) candidate -= vectors_.col(j).dot(candidate) * vectors_.col(j);
    }
    const double after = candidate.norm();
    if (!(after > 1e-4 * before)) return false;
    keep(candidate / after);
    return true;
  }

 private:
  Eigen::MatrixXd vectors_;
  Index count_ = 0;
};

/// Orthonormal polynomials of rising degree times `factor`; unit vectors once its support is used up.
inline Eigen::MatrixXd polynomials_times(const Eigen::VectorXd& factor, Index count) {
  const Index n = factor.size();
  Eigen::VectorXd position = Eigen::VectorXd::LinSpaced(n, 0, static_cast<double>(n - 1));
  position.array() -= position.dot(factor.cwiseAbs2()) / factor.squaredNorm();
  GrowingBasis basis(n, std::min(n, std::max<Index>(count, 3)));
  bool grows = basis.offer(factor);
  while (grows) grows = basis.offer(position.cwiseProduct(basis.vectors().col(basis.count() - 1)));
  for (Index k = 0; k < n && !basis.is_full(); ++k) basis.offer(Eigen::VectorXd::Unit(n, k));
  return basis.vectors();
}

/// Lower degrees come first, but 2 before 1: a bump changes its width more often than its place.
inline double lateness(Index degree) {
  return degree == 2 ? 1 : degree == 1 ? 1.4 : static_cast<double>(degree);
}

template <class Key>
std::vector<std::pair<double, Index>> sorted_by(Index count, const Key& key) {
  std::vector<std::pair<double, Index>> order(count);
  for (Index i = 0; i < count; ++i) order[i] = {key(i), i};
  std::sort(order.begin(), order.end());
  return order;
}

/// Extends the right-orthonormal `core` to `left` rows and `right` columns. The new rows are polynomials
/// times its strongest fibre, each in one column b; `column_lateness` ranks the columns. Returns the
/// lateness of each row.
template <class T>
std::vector<double> pad_core(Core<T>& core, Index left, const std::vector<double>& column_lateness) {
  const Index n = core.size();
  const auto right = static_cast<Index>(column_lateness.size());
  const Eigen::MatrixXd old = core.matrix().template cast<double>();
  GrowingBasis rows(n * right, left);
  Eigen::VectorXd row(n * right);
  for (Index a = 0; a < core.left(); ++a) {
    row.setZero();
    for (Index b = 0; b < core.right(); ++b) row.segment(n * b, n) = old.col(a + core.left() * b);
    rows.keep(row);
  }
  std::vector<double> row_lateness(core.left(), 0.5);
  row_lateness[0] = 0;

  Index strongest = 0;
  for (Index b = 0; b < core.right(); ++b) {
    if (old.col(core.left() * b).norm() > old.col(strongest).norm()) strongest = core.left() * b;
  }
  const Eigen::MatrixXd family = polynomials_times(old.col(strongest), left);
  const auto key = [&](Index i) { return lateness(i / right) + column_lateness[i % right]; };
  for (const auto& [late, i] : sorted_by(family.cols() * right, key)) {
    if (rows.is_full()) break;
    row.setZero();
    row.segment(n * (i % right), n) = family.col(i / right);
    if (rows.offer(row)) row_lateness.push_back(late);
  }

  core = Core<T>(left, n, right);
  for (Index i = 0; i < core.count(); ++i) {
    core.matrix().col(i) = rows.vectors().col(i % left).segment(n * (i / left), n).template cast<T>();
  }
  return row_lateness;
}

}  // namespace detail

/// The same array at higher ranks, in form I.
///
/// The spare directions have no weight, but they steer the first steps of a projector-splitting integrator.
/// They are low-degree polynomials times the train's own factors, which is how a smooth bump first deforms.
template <class T>
TensorTrain<T> padded(TensorTrain<T> f, Ranks ranks) {
  detail::require_shape(f);
  detail::require_finite_entries(f);
  orthogonalize(f, 0);
  detail::require_attainable(ranks, f.sizes());
  const Ranks old = f.ranks();
  detail::require(old.r1 <= ranks.r1 && old.r2 <= ranks.r2, "a train of rank (", old.r1, ",", old.r2,
                  ") cannot be padded to (", ranks.r1, ",", ranks.r2, "); round it first");
  if (old == ranks) return f;
  detail::pad_core(f.edit_core(1), ranks.r1, detail::pad_core(f.edit_core(2), ranks.r2, {0.0}));
  Core<T> first(1, f.sizes()[0], ranks.r1);
  first.matrix().leftCols(old.r1) = f.core(0).matrix();
  f.edit_core(0) = std::move(first);
  detail::TrainAccess::set_centre(f, 0);
  return f;
}

}  // namespace ttkin
