#pragma once

#include <ttkin/velocity/macroscopic.hpp>

#include <array>

namespace ttkin::detail {

/// One species' moments that have left a cell through each side of the domain, and that sources have added to
/// it. They are per unit of volume, as the cell's own are.
struct Ledger {
  static constexpr int kSources = 6;  // before it, side 2·axis is the lower one and 2·axis + 1 the upper
  static constexpr int kEntries = 7;
  static constexpr int kValues = 5 * kEntries;

  /// Five moments for each entry.
  std::array<double, kValues> sums{};
  /// What rounding has dropped from the sums. A steady flow adds the same in each step, and would drop the
  /// same.
  std::array<double, kValues> residues{};

  void book(Index entry, const Moments& moments) {
    write_moments((*this)[entry] + moments, &sums[5 * entry]);
  }

  void add(double weight, const Ledger& other) {
    for (int i = 0; i < kValues; ++i) sums[i] += weight * other.sums[i];
  }

  /// Turns the sums of one step into those of the run, by Kahan's summation.
  void add_earlier(const Ledger& earlier) {
    for (int i = 0; i < kValues; ++i) {
      const double added = sums[i] + earlier.residues[i];
      sums[i] = earlier.sums[i] + added;
      residues[i] = added - (sums[i] - earlier.sums[i]);
    }
  }

  Moments operator[](Index entry) const { return read_moments(&sums[5 * entry]); }
};

/// Further energy of one species in a cell, per unit of mass.
struct EnergyEntries {
  double outside_work = 0;
  double given_up = 0;  // by gas whose f could not be given its moments
};

}  // namespace ttkin::detail
