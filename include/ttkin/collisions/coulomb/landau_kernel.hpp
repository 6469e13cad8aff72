#pragma once

#include <ttkin/linalg/constants.hpp>
#include <ttkin/linalg/pointwise.hpp>
#include <ttkin/velocity/grid.hpp>

#include <vector>

// Landau's kernel is U(z) = (|z|² I − z zᵀ)/|z|³. With 1/|z|³ as a sum of Gaussians, each entry is a sum of
// products over the axes, so a convolution with it is one matrix on each core. U(z) z = 0 stays exact.

namespace ttkin::detail {

/// weight · exp(−rate |z|²)
struct KernelGaussian {
  double weight, rate;
};

/// 1/|z|³ to 0.3%, from the coarser grid's spacing to the largest distance between the two, with a given
/// square added. It is the trapezoidal rule, with a step of 1, for (2/√π) ∫ exp(3s/2 − eˢ|z|²) ds.
inline void find_kernel_gaussians(const VelocityGrid& a, const VelocityGrid& b, double farthest_squared,
                                  std::vector<KernelGaussian>& all) {
  double nearest = std::numeric_limits<double>::infinity();
  for (int d = 0; d < 3; ++d) {
    nearest = std::min(nearest, std::max(a.axis(d).spacing(), b.axis(d).spacing()));
    farthest_squared += std::pow(std::max(a.axis(d).max - b.axis(d).min, b.axis(d).max - a.axis(d).min), 2);
  }
  const auto term = [](double rate) { return KernelGaussian{kTwoOverRootPi * std::pow(rate, 1.5), rate}; };
  all.assign(1, term(6 / (nearest * nearest)));
  while (all.back().rate * farthest_squared > 0.45) all.push_back(term(all.back().rate / kEuler));
  // The last stands for all wider ones too, with their sum and their mean rate.
  all.back().weight /= -std::expm1(-1.5);
  all.back().rate *= std::expm1(-1.5) / std::expm1(-2.5);
}

/// The matrix of factor · zᵖ exp(−rate z²) Δw, with z = v − w, from the points w of one axis to those v of
/// another. Between equal spacings it is Toeplitz, and only one of its columns is stored.
template <class T>
class AxisKernel {
 public:
  AxisKernel(const VelocityAxis& to, const VelocityAxis& from, double factor, int power, double rate)
      : to_(to), from_(from), reach_(std::sqrt(kFarthestExponent / rate)) {
    const Index rows = padded_length<T>(to.size);
    const bool is_toeplitz = to.spacing() == from.spacing();
    step_ = is_toeplitz ? -1 : rows;
    first_ = is_toeplitz ? from.size - 1 : 0;
    values_.resize(is_toeplitz ? rows + from.size : rows * from.size);
    for (Index j = 0; j < from.size; ++j) {
      for (Index i = 0; i < (is_toeplitz && j > 0 ? 1 : rows); ++i) {
        const double z = to.point(i) - from.point(j);
        if (std::abs(z) > reach_) continue;
        values_[first_ + i + step_ * j] =
            static_cast<T>(factor * from.spacing() * std::pow(z, power) * std::exp(-rate * z * z));
      }
    }
  }

  /// `rows` is a core's matrix, transposed, and `shape` the core itself.
  void apply(const SmallMatrix<T>& rows, const Fibres<T>& shape, Fibres<T>& out) const {
    reshape(out, shape.left(), to_.size, shape.right());
    for (Index i = 0; i < length(out); i += kStretch) {
      const Index count = std::min(kStretch, length(out) - i);
      const Index begin = nearest_column(to_.point(i) - reach_);
      const Index columns = nearest_column(to_.point(i + count - 1) + reach_) + 1 - begin;
      combine<T>({values_.data() + first_ + i + step_ * begin, columns, step_, 1, 0, count, count},
                 rows.transposed().block(begin, 0, columns, rows.rows()), by_fibre(out).stretch(i, count),
                 Update::assign);
    }
    clear_padding(out);
  }

 private:
  static constexpr double kFarthestExponent = 20;
  /// Rows are taken in stretches, for each of which a narrow Gaussian needs few columns.
  static constexpr Index kStretch = 32;

  Index nearest_column(double w) const {
    return static_cast<Index>(
        std::clamp((w - from_.min) / from_.spacing(), 0.0, static_cast<double>(from_.size - 1)));
  }

  VelocityAxis to_, from_;
  double reach_;
  Index first_ = 0, step_ = 0;  // entry (i, j) is values_[first + i + step·j]
  std::vector<T> values_;
};

}  // namespace ttkin::detail
