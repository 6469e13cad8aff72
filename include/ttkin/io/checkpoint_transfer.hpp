#pragma once

#include <ttkin/io/field_transfer.hpp>
#include <ttkin/io/stored_species.hpp>
#include <ttkin/solver/setup/initial_state.hpp>
#include <ttkin/solver/watch/diagnostics.hpp>
#include <ttkin/space/remapping.hpp>
#include <ttkin/tt/algebra.hpp>
#include <ttkin/velocity/regridding.hpp>

namespace ttkin::detail {

/// Begins a run from a checkpoint with other grids and ranks. Each new cell is a weighted sum of old trains,
/// which is interpolated in velocity, brought to the run's ranks, and given the same sum of the old moments.
/// Collective.
template <class T>
class CheckpointTransfer {
 public:
  CheckpointTransfer(const NetcdfFile& file, const std::string& file_name, int format, Engine<T>& engine)
      : file_(file),
        name_(file_name),
        grids_(file, file_name, format, engine.problem()),
        engine_(engine),
        problem_(engine.problem()) {}

  void start_at(double time) {
    State<T>* state = nullptr;
    std::optional<Remapping> remapping;
    problem_.processes.together([&] {
      grids_.require_species(problem_);
      remapping.emplace(grids_.space(problem_.space), problem_.space);
      state = &engine_.blank_state();
    });
    if (!remapping || state == nullptr) return;  // together() has thrown
    const auto [first, last] =
        remapping->reach(problem_.partition.cells().front(), problem_.partition.cells().back());
    const Source source{{file_, name_, first, last}, *remapping};

    Level<T>& level = state->level;
    state->clock.jump_to(time);
    level.forget_history();
    level.field.set_zero(problem_.partition.owned());
    std::vector<Findings> findings(problem_.species.size());
    for (std::size_t s = 0; s < findings.size(); ++s)
      carry_species(source, problem_.species[s], level.species[s], findings[s]);
    FieldTransfer field(source.range, *remapping, grids_, problem_);
    field.interpolate(level.field);
    engine_.adopt(findings, field.origin());
    const auto energy = [&](Index slot) {
      Moments sum;
      for (std::size_t s = 0; s < findings.size(); ++s)
        sum += problem_.species[s].mass * engine_.state().level.species[s][slot].conserved;
      return sum;
    };
    engine_.check_start(field.losses(engine_.state().level.field, integral(problem_, energy).energy));
  }

 private:
  /// Of a cell's mass. See share_cut_off().
  static constexpr double kMostCutOff = 1e-4;

  struct Source {
    StoredRange range;
    const Remapping& remapping;
  };

  void carry_species(const Source& source, const SpeciesSetup& kind, Cells<T>& cells, Findings& findings) {
    std::optional<StoredSpecies> opened;
    double densest = 0;
    problem_.processes.together([&] {
      const StoredSpecies& stored = opened.emplace(source.range, grids_, kind);
      for (Index cell = source.range.first; cell <= source.range.last; ++cell)
        densest = std::max(densest, stored.moments(cell).density);
    });
    communicator(problem_.processes).maximum(&densest, 1);
    if (!opened) return;  // together() has thrown
    StoredSpecies& stored = *opened;
    problem_.processes.together([&] {
      CellGauge<T> gauge = problem_.gauge<T>(kind);
      ExponentialTilt<T> tilt(kind.velocity);
      for (Index slot = 0; slot < problem_.partition.owned(); ++slot) {
        const CellWeights weights = source.remapping.weights(problem_.partition.cells()[slot],
                                                             [&](Index old) { return stored.moments(old); });
        Moments wanted;
        for (const auto& [old, weight] : weights) wanted += weight * stored.moments(old);
        const Fill fill = fill_of<T>(wanted.density, 0, densest, true);
        try {
          const TensorTrain<double> f = weighted_sum(stored, weights);
          require_inside(f, stored.velocity(), kind.velocity,
                         std::min(1.0, wanted.density / (kSparse * densest)));
          settle(regridded(f, stored.velocity(), kind.velocity), wanted, fill, kind, gauge, tilt, cells[slot],
                 findings);
        } catch (const InvalidInput& error) {
          fail<InvalidInput>(kind.label, "from ", name_, ", in ", problem_.describe_cell(slot), ": ",
                             error.what());
        }
      }
    });
  }

  static TensorTrain<double> weighted_sum(StoredSpecies& stored, const CellWeights& weights) {
    std::optional<TensorTrain<double>> sum;
    for (const auto& [old, weight] : weights) {
      const TensorTrain<double> term = weight * stored.train(old);
      sum = sum ? rounded(*sum + term, {1e-14}) : term;
    }
    return sum.value_or(TensorTrain<double>());
  }

  /// A sparse cell counts by its `weight`.
  static void require_inside(const TensorTrain<double>& f, const VelocityGrid& from, const VelocityGrid& to,
                             double weight) {
    for (int d = 0; d < 3; ++d) {
      const double share = share_cut_off(f, from, d, to.axis(d));
      require(!(weight * share > kMostCutOff), "the velocity box [", to.axis(d).min, ", ", to.axis(d).max,
              "] of v", d + 1, " would cut off about ", share,
              " of the stored f; widen it towards the stored [", from.axis(d).min, ", ", from.axis(d).max,
              "]");
    }
  }

  /// Thin gas whose moments no f on the grid has keeps only its mass, as it does in a step.
  void settle(const TensorTrain<double>& f, const Moments& wanted, Fill fill, const SpeciesSetup& kind,
              CellGauge<T>& gauge, ExponentialTilt<T>& tilt, Cell<T>& cell, Findings& findings) {
    const bool is_gas = is_physical(moments(f, kind.velocity).primitives());
    const bool may_be_empty = problem_.method.takes_vacuum() || !is_gas;
    const bool is_empty = fill == Fill::empty && may_be_empty;
    const bool is_thin = fill <= Fill::thin;
    Findings ignored;
    start_cell(is_empty             ? TensorTrain<T>(kind.velocity.sizes())
               : is_gas || !is_thin ? converted<T>(f)
                                    : filler_gas<T>(kind),
               kind, problem_.method, gauge, cell, is_thin ? ignored : findings);
    if (is_empty) {
      cell.conserved = wanted;
      return;
    }
    const FlushSubnormals flush;
    Fibres<T>& first = cell.f.edit_core(0);
    scale_fibres(static_cast<T>(wanted.density / cell.measured.density), first, first);
    const bool restored = is_physical(wanted.primitives()) && tilt.try_to_apply(cell.f, wanted.primitives());
    require(restored || is_thin,
            "no f near the stored one has its temperature on this velocity grid and at this rank; ",
            "give more points, or a higher rank");
    mover_.move_centre(cell.f, 0);
    gauge.measure(cell);
    cell.conserved = cell.measured;
  }

  const NetcdfFile& file_;
  const std::string& name_;
  StoredGrids grids_;
  Engine<T>& engine_;
  const Problem& problem_;
  Orthogonalizer<T> mover_;
};

}  // namespace ttkin::detail
