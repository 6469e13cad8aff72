#pragma once

#include <ttkin/parallel/lines.hpp>

#include <algorithm>
#include <complex>
#include <cstdint>
#include <unsupported/Eigen/FFT>
#include <vector>

namespace ttkin::detail {

/// Xₖ = Σⱼ xⱼ exp(−2πi jk/n) and its inverse, for n numbers, at O(n log n) for every n.
///
/// Eigen's FFT costs n·p for a prime factor p. Where that is large, Bluestein's jk = (j² + k² − (k − j)²)/2
/// turns the sum into a convolution, which may be padded to a quick length:
///   Xₖ = cₖ Σⱼ (cⱼ xⱼ) conj(cₖ₋ⱼ),  with the chirp cⱼ = exp(−πi j²/n).
/// The first transform in each direction allocates.
class LineFourier {
 public:
  explicit LineFourier(Index n) : n_(n), is_direct_(has_small_factors(n)) {}

  /// In place, on x[0], x[stride], …, x[(n − 1)·stride].
  void forward(Amplitude* x, Index stride) { transform(x, stride, true); }
  void inverse(Amplitude* x, Index stride) { transform(x, stride, false); }

 private:
  static bool has_small_factors(Index n) {
    for (Index p = 2; p <= 31; ++p) {
      while (n % p == 0) n /= p;
    }
    return n == 1;
  }

  /// The shortest of 2ᵃ, 3·2ᵃ and 5·2ᵃ that is long enough.
  static Index quick_length(Index least) {
    const auto doubled = [least](Index length) {
      while (length < least) length *= 2;
      return length;
    };
    return std::min({doubled(2), doubled(3), doubled(5)});
  }

  void transform(Amplitude* x, Index stride, bool is_forward) {
    if (is_direct_) {
      directly(x, stride, is_forward);
    } else {
      by_convolution(x, stride, is_forward);
    }
  }

  void directly(Amplitude* x, Index stride, bool is_forward) {
    if (n_ == 1) return;
    line_.resize(n_);
    image_.resize(n_);
    for (Index j = 0; j < n_; ++j) line_[j] = x[j * stride];
    if (is_forward) {
      fft_.fwd(image_.data(), line_.data(), n_);
    } else {
      fft_.inv(image_.data(), line_.data(), n_);
    }
    for (Index k = 0; k < n_; ++k) x[k * stride] = image_[k];
  }

  void by_convolution(Amplitude* x, Index stride, bool is_forward) {
    if (kernel_.empty()) prepare_convolution();
    const auto padded = static_cast<Index>(kernel_.size());
    for (Index j = 0; j < n_; ++j) line_[j] = chirp_[j] * x[j * stride];
    std::fill(line_.begin() + n_, line_.end(), Amplitude(0));
    fft_.fwd(image_.data(), line_.data(), padded);
    for (Index k = 0; k < padded; ++k) image_[k] *= kernel_[k];
    fft_.inv(line_.data(), image_.data(), padded);
    // The inverse is the forward transform at −k, over n.
    const double scale = is_forward ? 1 : 1 / static_cast<double>(n_);
    for (Index k = 0; k < n_; ++k) {
      x[(is_forward || k == 0 ? k : n_ - k) * stride] = scale * (chirp_[k] * line_[k]);
    }
  }

  void prepare_convolution() {
    const Index padded = quick_length(2 * n_ - 1);
    chirp_.resize(n_);
    line_.assign(padded, 0);
    image_.resize(padded);
    for (Index j = 0; j < n_; ++j) {
      // Whole turns are dropped in integers, so that a long line loses no digits.
      const auto square = static_cast<double>(std::int64_t{j} * j % (2 * std::int64_t{n_}));
      chirp_[j] = std::polar(1.0, -static_cast<double>(EIGEN_PI) * square / static_cast<double>(n_));
      line_[j] = line_[(padded - j) % padded] = std::conj(chirp_[j]);
    }
    fft_.fwd(image_.data(), line_.data(), padded);
    kernel_ = image_;
  }

  Index n_;
  bool is_direct_;
  Eigen::FFT<double> fft_;
  std::vector<Amplitude> line_, image_, chirp_, kernel_;
};

}  // namespace ttkin::detail
