#pragma once

#include <ttkin/velocity/macroscopic.hpp>

namespace ttkin::detail {

/// One species' moments that have left a cell through each side of the domain, and that sources have added to
/// it. They are per unit of volume, as the cell's own are.
struct Ledger {
  static constexpr int kSources = 6;  // before it, side 2·axis is the lower one and 2·axis + 1 the upper
  static constexpr int kEntries = 7;
  static constexpr int kValues = 5 * kEntries;

  Eigen::Matrix<double, 5, kEntries> sums = Eigen::Matrix<double, 5, kEntries>::Zero();
  /// What rounding has dropped from the sums. A steady flow adds the same in each step, and would drop the
  /// same.
  Eigen::Matrix<double, 5, kEntries> residues = Eigen::Matrix<double, 5, kEntries>::Zero();

  void book(int entry, const Moments& moments) {
    Eigen::Matrix<double, 5, 1> column;
    write_moments(moments, column.data());
    sums.col(entry) += column;
  }

  /// Turns the sums of one step into those of the run, by Kahan's summation.
  void add_earlier(const Ledger& earlier) {
    residues = sums + earlier.residues;
    sums = earlier.sums + residues;
    residues -= sums - earlier.sums;
  }

  Moments operator[](int entry) const { return read_moments(&sums(0, entry)); }
};

}  // namespace ttkin::detail
