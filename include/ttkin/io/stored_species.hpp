#pragma once

#include <ttkin/io/stored_grids.hpp>
#include <ttkin/velocity/moments.hpp>

namespace ttkin::detail {

template <class To, class From>
TensorTrain<To> converted(const TensorTrain<From>& f) {
  TensorTrain<To> g(f.sizes(), f.ranks());
  for (int d = 0; d < 3; ++d) g.edit_core(d).matrix() = f.core(d).matrix().template cast<To>();
  return g;
}

/// One species of a checkpoint in a range of cells, in double whatever it was stored in.
class StoredSpecies {
 public:
  StoredSpecies(const StoredRange& range, const StoredGrids& grids, const SpeciesSetup& kind)
      : range_(range),
        velocity_(grids.velocity(kind)),
        conserved_(range.read<double>("conserved" + grids.suffix(kind), 5)) {
    if (grids.is_float()) {
      in_float_.emplace(range, "", grids.suffix(kind), velocity_.sizes());
    } else {
      in_double_.emplace(range, "", grids.suffix(kind), velocity_.sizes());
    }
  }

  const VelocityGrid& velocity() const { return velocity_; }

  /// The running total, which agrees with f's own moments to rounding unless the cell is empty.
  Moments moments(Index cell) const { return read_moments(conserved_[cell]); }

  TensorTrain<double> train(Index cell) {
    TensorTrain<double> f;
    if (in_double_) in_double_->read(cell, f);
    if (in_float_) {
      TensorTrain<float> narrow;
      in_float_->read(cell, narrow);
      f = converted<double>(narrow);
    }
    range_.require_possible(all_finite(f.core(0)) && all_finite(f.core(1)) && all_finite(f.core(2)), cell);
    return f;
  }

 private:
  StoredRange range_;
  VelocityGrid velocity_;
  StoredRange::Column<double> conserved_;
  std::optional<StoredTrains<float>> in_float_;
  std::optional<StoredTrains<double>> in_double_;
};

}  // namespace ttkin::detail
