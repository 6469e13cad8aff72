#pragma once

#include <ttkin/parallel/partition.hpp>

namespace ttkin::detail {

/// A column for each slot: E, and then cB.
using FieldTable = Eigen::Matrix<double, 6, Eigen::Dynamic>;
using FieldColumn = Eigen::Matrix<double, 6, 1>;

/// Central differences of fourth order at the cells' centres, on tables whose halo is filled:
///
///   ∂f ≈ [8 (f₊₁ − f₋₁) − (f₊₂ − f₋₂)] / 12Δx
///
/// They commute, so the divergence of a curl is zero, and they are skew, so the curl keeps the energy.
class Differences {
 public:
  /// The largest size of Δx ∂ on any wave.
  static constexpr double kLargestGain = 1.3723;

  explicit Differences(const Partition& partition) : partition_(partition) {
    for (int d = 0; d < 3; ++d) {
      if (!has_transport(partition.space().axis(d))) continue;
      axes_.push_back(d);
      per_spacing_[d] = 1 / partition.space().axis(d).spacing();
    }
  }

  /// 1/Δx on each axis along which anything can vary.
  const Vector3& per_spacing() const { return per_spacing_; }

  /// (∇×cB, −∇×E) between conducting walls. Beyond one, E along the wall changes its sign, and B does not.
  FieldColumn curls(const FieldTable& fields, Index slot) const {
    FieldColumn out = FieldColumn::Zero();
    for (const int d : axes_) {
      const FieldColumn slope = derivative(d, [&](int offset) -> FieldColumn {
        const Index other = partition_.neighbour(slot, d, offset);
        if (other != Partition::kBeyond) return fields.col(other);
        FieldColumn image = fields.col(mirrored(slot, d, offset));
        image.head<3>() *= -1;
        return image;
      });
      const int next = (d + 1) % 3;
      const int last = (d + 2) % 3;
      out[next] -= slope[3 + last];
      out[last] += slope[3 + next];
      out[3 + next] += slope[last];
      out[3 + last] -= slope[next];
    }
    return out;
  }

  /// ∂_d F_d for each axis, of the vector whose components begin in row `first`. The surface charge of a wall
  /// is not known, so only cells that are clear of the walls have one.
  Vector3 divergence_parts(const FieldTable& fields, int first, Index slot) const {
    Vector3 parts = Vector3::Zero();
    for (const int d : axes_)
      parts[d] =
          derivative(d, [&](int offset) { return fields(first + d, partition_.neighbour(slot, d, offset)); });
    return parts;
  }

  bool is_clear_of_walls(Index slot) const {
    return std::none_of(axes_.begin(), axes_.end(), [&](int d) {
      return partition_.neighbour(slot, d, -2) == Partition::kBeyond ||
             partition_.neighbour(slot, d, 2) == Partition::kBeyond;
    });
  }

  /// Of values that are zero beyond the walls.
  Vector3 gradient(const Eigen::RowVectorXd& values, Index slot) const {
    Vector3 slopes = Vector3::Zero();
    for (const int d : axes_) {
      slopes[d] = derivative(d, [&](int offset) {
        const Index other = partition_.neighbour(slot, d, offset);
        return other == Partition::kBeyond ? 0 : values[other];
      });
    }
    return slopes;
  }

 private:
  template <class At>
  auto derivative(int d, const At& at) const -> decltype(at(0)) {
    return per_spacing_[d] / 12 * (8 * (at(1) - at(-1)) - (at(2) - at(-2)));
  }

  /// The cell whose image stands at an offset beyond a wall.
  Index mirrored(Index slot, int d, int offset) const {
    const int direction = offset > 0 ? 1 : -1;
    const int last = partition_.neighbour(slot, d, direction) == Partition::kBeyond ? 0 : direction;
    return partition_.neighbour(slot, d, 2 * last + direction - offset);
  }

  const Partition& partition_;
  std::vector<int> axes_;
  Vector3 per_spacing_ = Vector3::Zero();
};

}  // namespace ttkin::detail
