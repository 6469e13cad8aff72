#pragma once

#include <ttkin/parallel/processes.hpp>

#include <array>
#include <cmath>
#include <cstdint>
#include <cstring>
#include <limits>

namespace ttkin::detail {

/// A sum of fewer than 2³¹ doubles that has no rounding until it is read, and so does not depend on their
/// order, or on how they lie on processes.
///
/// Every double is a whole multiple of 2⁻¹⁰⁷⁴. The sum is that whole number, in digits of base 2³², each with
/// room for its carries.
class ExactSum {
 public:
  void add(double value) {
    std::uint64_t bits = 0;
    std::memcpy(&bits, &value, sizeof bits);
    const auto exponent = static_cast<int>(bits >> 52U & 0x7FFU);
    if (exponent == 0x7FF) {
      ++digits_[kNotFinite];
      return;
    }
    const std::uint64_t leading_one = std::uint64_t{exponent > 0} << 52U;
    const std::uint64_t mantissa = (bits & ((std::uint64_t{1} << 52U) - 1)) | leading_one;
    const auto place = static_cast<unsigned>(exponent > 0 ? exponent - 1 : 0);
    const std::uint64_t above = mantissa >> (32 - place % 32);
    const std::int64_t sign = bits >> 63U == 0 ? 1 : -1;
    digits_[place / 32] += sign * static_cast<std::int64_t>(mantissa << place % 32 & kDigitMask);
    digits_[place / 32 + 1] += sign * static_cast<std::int64_t>(above & kDigitMask);
    digits_[place / 32 + 2] += sign * static_cast<std::int64_t>(above >> 32U);
  }

  /// Of all processes' terms, to an ulp or so. NaN if one was not finite. Collective.
  double total(const Processes& processes) const {
    Digits digits = digits_;
    communicator(processes).sum(digits.data(), static_cast<int>(digits.size()));
    if (digits[kNotFinite] > 0) return std::numeric_limits<double>::quiet_NaN();
    carry(digits);
    const bool is_negative = digits[kNotFinite - 1] < 0;
    if (is_negative) {
      for (std::int64_t& digit : digits) digit = -digit;
      carry(digits);
    }
    double size = 0;
    for (int i = 0; i < kNotFinite; ++i) {
      if (digits[i] != 0) size += std::ldexp(static_cast<double>(digits[i]), 32 * i - 1074);
    }
    return is_negative ? -size : size;
  }

 private:
  static constexpr int kNotFinite = 67;  // the digits come before this count
  static constexpr std::uint64_t kDigitMask = 0xFFFFFFFFU;
  using Digits = std::array<std::int64_t, kNotFinite + 1>;

  /// Brings all digits but the last to 0..2³².
  static void carry(Digits& digits) {
    for (int i = 0; i + 1 < kNotFinite; ++i) {
      const auto kept = static_cast<std::int64_t>(static_cast<std::uint64_t>(digits[i]) & kDigitMask);
      digits[i + 1] += (digits[i] - kept) / (std::int64_t{1} << 32);
      digits[i] = kept;
    }
  }

  Digits digits_{};
};

}  // namespace ttkin::detail
