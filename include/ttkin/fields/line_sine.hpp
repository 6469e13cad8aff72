#pragma once

#include <ttkin/fields/line_fourier.hpp>

#include <cmath>
#include <vector>

namespace ttkin::detail {

/// Xₖ = Σⱼ xⱼ sin(π(n − k)(j + ½)/n) and its inverse, for n complex numbers. These sines vanish on both end
/// faces of n cells, and are the eigenvectors of −xⱼ₋₁ + 2xⱼ − xⱼ₊₁ with x₋₁ = −x₀ and xₙ = −xₙ₋₁.
///
/// One Fourier transform V of length n is enough (Makhoul), that of x₀, x₂, x₄, …, −x₅, −x₃, −x₁:
///   Xₖ = (wₖ Vₖ + conj(wₖ) Vₙ₋ₖ)/2,  Vₖ = conj(wₖ)(Xₖ − i Xₙ₋ₖ),  X₀ = V₀,  with wₖ = exp(−πi k/2n).
class LineSine {
 public:
  explicit LineSine(Index n) : n_(n), fourier_(n), phases_(n), line_(n) {
    for (Index k = 0; k < n; ++k) phases_[k] = std::polar(1.0, -angle(k));
  }

  double eigenvalue(Index k) const {
    const double root = 2 * std::sin(angle(n_ - k));
    return root * root;
  }

  /// In place, on x[0], x[stride], …, x[(n − 1)·stride].
  void forward(Amplitude* x, Index stride) {
    for (Index j = 0; j < n_; j += 2) line_[j / 2] = x[j * stride];
    for (Index j = 1; j < n_; j += 2) line_[n_ - 1 - j / 2] = -x[j * stride];
    fourier_.forward(line_.data(), 1);
    x[0] = line_[0];
    for (Index k = 1; k < n_; ++k) {
      x[k * stride] = 0.5 * (phases_[k] * line_[k] + std::conj(phases_[k]) * line_[n_ - k]);
    }
  }

  void inverse(Amplitude* x, Index stride) {
    line_[0] = x[0];
    for (Index k = 1; k < n_; ++k) {
      const Amplitude mirror = x[(n_ - k) * stride];
      line_[k] = std::conj(phases_[k]) * (x[k * stride] + Amplitude(mirror.imag(), -mirror.real()));
    }
    fourier_.inverse(line_.data(), 1);
    for (Index j = 0; j < n_; j += 2) x[j * stride] = line_[j / 2];
    for (Index j = 1; j < n_; j += 2) x[j * stride] = -line_[n_ - 1 - j / 2];
  }

 private:
  double angle(Index k) const {
    return static_cast<double>(EIGEN_PI) * static_cast<double>(k) / static_cast<double>(2 * n_);
  }

  Index n_;
  LineFourier fourier_;
  std::vector<Amplitude> phases_, line_;
};

}  // namespace ttkin::detail
