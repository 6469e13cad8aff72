#pragma once

#include <ttkin/fields/transverse_projection.hpp>
#include <ttkin/io/stored_grids.hpp>
#include <ttkin/io/stored_watch.hpp>
#include <ttkin/solver/watch/diagnostics.hpp>
#include <ttkin/space/remapping.hpp>

namespace ttkin::detail {

/// Brings a checkpoint's E and B to the cells of a new run, whose solver then keeps what it can. Collective.
class FieldTransfer {
 public:
  FieldTransfer(const StoredRange& range, const Remapping& remapping, const StoredGrids& grids,
                const Problem& problem)
      : range_(range), remapping_(remapping), grids_(grids), problem_(problem) {}

  /// The run's own starting fields count only if the stored run had no B, since they are its start otherwise.
  FirstField origin() const {
    if (grids_.has_stepped_field_of(problem_)) return FirstField::as_stored;
    const bool has_own =
        (problem_.field.starting_electric || problem_.field.starting_magnetic) && !had_magnetic();
    return has_own || !grids_.had_field() ? FirstField::solved : FirstField::carried;
  }

  void interpolate(FieldState& field) {
    stored_.set_zero(problem_.partition.owned());
    if (grids_.had_field()) interpolate("electric_field", stored_.electric);
    if (had_magnetic()) interpolate("magnetic_field", stored_.magnetic);
    read_records(range_.file, range_.file_name, "wall_charges", field.wall_charges);
    field.light.setZero();
    if (origin() == FirstField::solved) return;
    field.electric = stored_.electric;
    field.magnetic = stored_.magnetic;
  }

  /// What the new field lacks. A part that only follows the new charge is no loss, nor is one at the level of
  /// rounding.
  StartingFaults losses(const FieldState& kept, double kinetic_energy) {
    const FieldTraits traits = problem_.field.traits;
    StartingFaults lost;
    if (origin() == FirstField::as_stored ||
        (traits[FieldTraits::has_magnetic] && origin() == FirstField::carried))
      return lost;
    if (traits[FieldTraits::acts] && grids_.had_electrostatic_field()) return lost;
    const double epsilon0 = grids_.constant("epsilon0");
    const double stored_electric = epsilon0 / 2 * squared_integral(problem_, stored_.electric);
    if (traits[FieldTraits::acts]) keep_transverse_difference(kept);
    const auto notable = [&](double energy, double of) {
      return energy > 1e-4 * of && energy > 1e-24 * kinetic_energy ? energy : 0;
    };
    lost.dropped_electric =
        notable(epsilon0 / 2 * squared_integral(problem_, stored_.electric), stored_electric);
    lost.dropped_magnetic = notable(
        epsilon0 / 2 * squared_integral(problem_, stored_.magnetic, grids_.constant("light_speed")), 0);
    return lost;
  }

 private:
  bool had_magnetic() const { return range_.file.has_variable("magnetic_field"); }

  /// Interpolation misses the stored energy at second order, so the part that varies is scaled to it. A field
  /// that the new grid does not resolve is left as it comes out.
  void interpolate(const std::string& variable, std::vector<Vector3>& field) {
    for_each_stored(variable,
                    [&](Index slot, double weight, const Vector3& old) { field[slot] += weight * old; });
    const Vector3 mean = mean_of(field);
    ExactSum stored_squares;
    for_each_stored(variable, [&](Index /*slot*/, double weight, const Vector3& old) {
      stored_squares.add(weight * (old - mean).squaredNorm());
    });
    for (Vector3& vector : field) vector -= mean;
    const double ratio = problem_.space.cell_volume() * stored_squares.total(problem_.processes) /
                         squared_integral(problem_, field);
    const double scale = std::abs(ratio - 1) < 0.25 ? std::sqrt(ratio) : 1;
    for (Vector3& vector : field) vector = mean + scale * vector;
  }

  /// Each stored vector that has a share in an own cell. Collective.
  template <class Visit>
  void for_each_stored(const std::string& variable, const Visit& visit) const {
    problem_.processes.together([&] {
      const auto stored = range_.read<double>(variable, 3);
      for (Index slot = 0; slot < problem_.partition.owned(); ++slot) {
        for (const auto& [old, weight] : remapping_.weights(problem_.partition.cells()[slot], {}))
          visit(slot, weight, Vector3(stored[old]));
      }
    });
  }

  Vector3 mean_of(const std::vector<Vector3>& field) const {
    Vector3 mean;
    for (int d = 0; d < 3; ++d) {
      ExactSum sum;
      for (const Vector3& vector : field) sum.add(vector[d]);
      mean[d] = sum.total(problem_.processes) / static_cast<double>(problem_.space.cell_count());
    }
    return mean;
  }

  void keep_transverse_difference(const FieldState& kept) {
    FieldTable table = FieldTable::Zero(6, problem_.partition.slots());
    for (Index slot = 0; slot < problem_.partition.owned(); ++slot)
      table.col(slot).head<3>() = stored_.electric[slot] - kept.electric[slot];
    TransverseProjection(problem_.partition).apply(table, kElectric);
    for (Index slot = 0; slot < problem_.partition.owned(); ++slot)
      stored_.electric[slot] = table.col(slot).head<3>();
  }

  const StoredRange& range_;
  const Remapping& remapping_;
  const StoredGrids& grids_;
  const Problem& problem_;
  FieldState stored_;  // on the new cells
};

}  // namespace ttkin::detail
