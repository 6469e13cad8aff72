#pragma once

#include <ttkin/fields/open_closure.hpp>

namespace ttkin::detail {

/// A column for each slot: E, and then cB.
using FieldTable = Eigen::Matrix<double, 6, Eigen::Dynamic>;
using FieldColumn = Eigen::Matrix<double, 6, 1>;

/// The first row of each.
enum FieldPart { kElectric = 0, kMagnetic = 3 };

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
    for (int side = 0; side < 6; ++side) {
      const SpaceAxis& axis = partition.space().axis(side / 2);
      if (!(side % 2 == 0 ? axis.lower : axis.upper).is_open_to_light()) continue;
      closures_.resize(partition.owned());
      for (Index slot = 0; slot < partition.owned(); ++slot) {
        const Index depth = depth_behind(partition, slot, side);
        if (depth < OpenClosure::kCells) closures_[slot][side / 2] = {inwards(side), static_cast<int>(depth)};
      }
    }
  }

  /// 1/Δx on each axis along which anything can vary.
  const Vector3& per_spacing() const { return per_spacing_; }

  /// (∇×cB, −∇×E). Beyond a conducting wall, E along it changes its sign, and B does not.
  FieldColumn curls(const FieldTable& fields, Index slot) const {
    FieldColumn out = FieldColumn::Zero();
    for (const int d : axes_) {
      const auto at = [&](int offset) -> FieldColumn {
        const Index other = partition_.neighbour(slot, d, offset);
        if (other != Partition::kBeyond) return fields.col(other);
        FieldColumn image = fields.col(mirrored(slot, d, offset));
        image.head<3>() *= -1;
        return image;
      };
      const FieldColumn slope =
          is_one_sided(slot, d) ? one_sided(closures_[slot][d], d, at) : derivative(d, at);
      const int next = (d + 1) % 3;
      const int last = (d + 2) % 3;
      out[next] -= slope[3 + last];
      out[last] += slope[3 + next];
      out[3 + next] += slope[last];
      out[3 + last] -= slope[next];
    }
    return out;
  }

  /// B may pass through a conductor, where it stays as it began. So its divergence is not known in the cells
  /// that reach beyond one, nor where the differences are one-sided. E's takes any side for a conductor.
  bool has_divergence(FieldPart part, Index slot) const {
    return part == kElectric || std::none_of(axes_.begin(), axes_.end(), [&](int d) {
             return is_one_sided(slot, d) || partition_.neighbour(slot, d, -2) == Partition::kBeyond ||
                    partition_.neighbour(slot, d, 2) == Partition::kBeyond;
           });
  }

  /// ∂_d F_d for each axis, of E or cB. Zeros where it has none.
  Vector3 divergence_parts(const FieldTable& fields, FieldPart part, Index slot) const {
    Vector3 parts = Vector3::Zero();
    if (!has_divergence(part, slot)) return parts;
    for (const int d : axes_) parts[d] = slope(fields.row(part + d), slot, d, 1);
    return parts;
  }

  /// Of a potential for E, which changes its sign beyond a wall, or for B, which does not.
  Vector3 gradient(const Eigen::RowVectorXd& values, FieldPart part, Index slot) const {
    Vector3 slopes = Vector3::Zero();
    for (const int d : axes_) slopes[d] = slope(values, slot, d, part == kElectric ? -1 : 1);
    return slopes;
  }

  /// ∂ turns a wave whose phase grows by this much from cell to cell into i·gain/Δx times it.
  static double gain(double phase) { return (8 * std::sin(phase) - std::sin(2 * phase)) / 6; }

 private:
  /// Where a cell lies before an open side. The direction is zero if there is none.
  struct Closure {
    int inwards = 0, depth = 0;
  };

  bool is_one_sided(Index slot, int d) const { return !closures_.empty() && closures_[slot][d].inwards != 0; }

  template <class At>
  FieldColumn one_sided(Closure cell, int d, const At& at) const {
    FieldColumn sum = FieldColumn::Zero();
    for (int depth = 0; depth <= cell.depth + 2; ++depth)
      sum += OpenClosure::kSlopes[cell.depth][depth] * at(cell.inwards * (depth - cell.depth));
    return cell.inwards * per_spacing_[d] / OpenClosure::kWidths[cell.depth] * sum;
  }

  template <class At>
  auto derivative(int d, const At& at) const -> decltype(at(0)) {
    return per_spacing_[d] / 12 * (8 * (at(1) - at(-1)) - (at(2) - at(-2)));
  }

  /// Beyond a wall, the values are `parity` times their mirror images.
  template <class Row>
  double slope(const Row& values, Index slot, int d, double parity) const {
    return derivative(d, [&](int offset) {
      const Index other = partition_.neighbour(slot, d, offset);
      return other == Partition::kBeyond ? parity * values[mirrored(slot, d, offset)] : values[other];
    });
  }

  /// The cell whose image stands at an offset beyond a wall.
  Index mirrored(Index slot, int d, int offset) const {
    const int direction = offset > 0 ? 1 : -1;
    const int last = partition_.neighbour(slot, d, direction) == Partition::kBeyond ? 0 : direction;
    return partition_.neighbour(slot, d, 2 * last + direction - offset);
  }

  const Partition& partition_;
  std::vector<int> axes_;
  std::vector<std::array<Closure, 3>> closures_;  // of each own slot, if any side is open
  Vector3 per_spacing_ = Vector3::Zero();
};

}  // namespace ttkin::detail
