#pragma once

#include <ttkin/fields/differences.hpp>
#include <ttkin/fields/side_potentials.hpp>

namespace ttkin::detail {

/// The E of the wave that enters through an open side.
inline Vector3 incoming_wave(const SpaceGrid& space, int side, const Vector3& position, double time) {
  const Boundary::Wave& wave = boundary_at(space, side).incoming_wave();
  if (!wave) return Vector3::Zero();
  Vector3 electric = wave(position, time);
  const int d = side / 2;
  require_finite("the incoming E", electric.sum());
  require(
      electric[d] == 0 || has_transport(space.axis((d + 1) % 3)) || has_transport(space.axis((d + 2) % 3)),
      "the incoming E is ", electric[d], " along ", "xyz"[d],
      ", in which direction the wave travels; give only its other two parts");
  return electric;
}

/// Lets light leave and enter. With n pointing inwards, the fields along a side are two waves,
///
///   in = (E − n × cB)/2,      out = (E + n × cB)/2,
///
/// and Silver and Müller's condition gives `in` on the face. It is imposed by a penalty on the last cells,
/// which with the closure of Differences makes the energy change by cε₀ (|given|² − |out|² − |in − given|²).
/// So no field can grow. A plane wave at the angle θ is reflected with the amplitude tan²(θ/2).
class OpenSides {
 public:
  /// A bound on Δx/c times the rate at which the last cells change.
  static constexpr double kLargestGain = 2.6;

  OpenSides(const Partition& partition, double light_speed) : partition_(partition), c_(light_speed) {
    for (int side = 0; side < 6; ++side) {
      if (!boundary_at(partition.space(), side).is_open_to_light()) continue;
      sides_.push_back(side);
      for (Index slot = 0; slot < partition.owned(); ++slot) {
        const Index depth = depth_behind(partition, slot, side);
        if (depth < OpenClosure::kCells) rim_.push_back({slot, side, static_cast<int>(depth)});
      }
    }
  }

  bool are_any() const { return !sides_.empty(); }

  /// Fits a parabola in time to each incoming wave times a weight, through three Gauss points. Collective.
  void follow_waves(double time, double duration, double weight) {
    if (!are_any()) return;
    partition_.processes().together([&] {
      const double offset = std::sqrt(0.15);
      for (RimCell& cell : rim_) {
        if (OpenClosure::kToFace[cell.depth] == 0) continue;
        const auto at = [&](double share) -> Vector3 {
          return weight * given(cell, time + share * duration);
        };
        const Vector3 early = at(0.5 - offset), middle = at(0.5), late = at(0.5 + offset);
        const Vector3 slope = (late - early) / (2 * offset), bend = (late - 2 * middle + early) / 0.3;
        cell.wave = {middle - slope / 2 + bend / 4, slope - bend, bend};
      }
    });
  }

  /// Adds the sides' part of ∂ₜF/c, times a factor, for one term of a series in the share of that duration.
  /// The fields have their halo.
  void add_rates(const FieldTable& fields, std::size_t power, double factor, FieldTable& rates) const {
    for (const RimCell& cell : rim_) {
      const int d = cell.side / 2;
      Vector3 miss = waves(weighted(fields, cell, OpenClosure::kToFace), cell.side).first;
      if (power < cell.wave.size()) miss -= cell.wave[power];
      FieldColumn pull;
      pull << miss, normal_cross(cell.side, miss);
      FieldColumn rate = OpenClosure::kToFace[cell.depth] * pull +
                         kDamping * kBend[cell.depth] * weighted(fields, cell, kBend);
      rate[kElectric + d] = rate[kMagnetic + d] = 0;
      rates.col(cell.slot) -=
          factor / (OpenClosure::kWidths[cell.depth] * partition_.space().axis(d).spacing()) * rate;
    }
  }

  /// Adds what enters and leaves while the fields last for a duration. Each wave counts with what the penalty
  /// and the damping take from it. The fields have their halo. Collective.
  void add_passage(const FieldTable& fields, double time, double duration, double epsilon0,
                   LightLedger& ledger) const {
    for (const int side : sides_) {
      ExactSum entering, leaving;
      partition_.processes().together([&] {
        for (const RimCell& cell : rim_) {
          if (cell.side != side || cell.depth > 0) continue;
          const Vector3 wave = given(cell, time);
          const auto [in, out] = waves(weighted(fields, cell, OpenClosure::kToFace), side);
          const auto [bend_in, bend_out] = waves(weighted(fields, cell, kBend), side);
          const double lost = (in - wave).squaredNorm() + 2 * kDamping * bend_in.squaredNorm();
          leaving.add(out.squaredNorm() + 2 * kDamping * bend_out.squaredNorm());
          if (boundary_at(partition_.space(), side).incoming_wave()) {
            entering.add(wave.squaredNorm() - lost);
          } else {
            leaving.add(lost);
          }
        }
      });
      const double area = partition_.space().cell_volume() / partition_.space().axis(side / 2).spacing();
      ledger(kEntered, side) += duration * c_ * epsilon0 * area * entering.total(partition_.processes());
      ledger(kLeft, side) += duration * c_ * epsilon0 * area * leaving.total(partition_.processes());
    }
  }

 private:
  /// Central differences have a second wave of each frequency, which alternates from cell to cell and runs
  /// backwards. Damping the second difference by this much keeps a side from turning light into it.
  static constexpr double kDamping = 0.15;
  static constexpr OpenClosure::Weights kBend{1, -2, 1};

  struct RimCell {
    Index slot;
    int side, depth;
    /// The coefficients of the parabola.
    std::array<Vector3, 3> wave{Vector3::Zero(), Vector3::Zero(), Vector3::Zero()};
  };

  static Vector3 normal_cross(int side, const Vector3& vector) {
    const int next = (side / 2 + 1) % 3, last = (side / 2 + 2) % 3;
    Vector3 turned = Vector3::Zero();
    turned[next] = -inwards(side) * vector[last];
    turned[last] = inwards(side) * vector[next];
    return turned;
  }

  /// In and out.
  static std::pair<Vector3, Vector3> waves(FieldColumn fields, int side) {
    fields[kElectric + side / 2] = 0;
    const Vector3 turned = normal_cross(side, fields.tail<3>());
    return {(fields.head<3>() - turned) / 2, (fields.head<3>() + turned) / 2};
  }

  Vector3 given(const RimCell& cell, double time) const {
    const int d = cell.side / 2;
    Vector3 electric = incoming_wave(partition_.space(), cell.side,
                                     partition_.face_position(cell.slot, d, cell.side % 2), time);
    electric[d] = 0;
    return electric;
  }

  FieldColumn weighted(const FieldTable& fields, const RimCell& cell,
                       const OpenClosure::Weights& weights) const {
    FieldColumn sum = FieldColumn::Zero();
    for (int depth = 0; depth < OpenClosure::kCells; ++depth) {
      sum += weights[depth] * fields.col(partition_.neighbour(cell.slot, cell.side / 2,
                                                              inwards(cell.side) * (depth - cell.depth)));
    }
    return sum;
  }

  const Partition& partition_;
  double c_;
  std::vector<int> sides_;
  std::vector<RimCell> rim_;
};

}  // namespace ttkin::detail
