#pragma once

#include <ttkin/velocity/regridding.hpp>

#include "driver/running/plasma/plasma_reports.hpp"
#include "driver/running/plasma/plasma_state.hpp"

namespace driver {

inline bool is_same_axis(const ttkin::VelocityAxis& a, const ttkin::VelocityAxis& b) {
  return a.min == b.min && a.max == b.max && a.size == b.size;
}

inline void carry_cells(const ttkin::VelocityGrid& from, const ttkin::detail::Problem& problem,
                        std::size_t place, ttkin::detail::Cells<double>& cells) {
  const ttkin::detail::SpeciesSetup& kind = problem.species[place];
  const auto is_kept = [&](int d) { return is_same_axis(from.axis(d), kind.velocity.axis(d)); };
  if (is_kept(0) && is_kept(1) && is_kept(2)) return;
  CellWriter writer(problem, place);
  const Train filler = ttkin::detail::filler_gas<double>(kind);
  ttkin::detail::Cells<double> carried(cells.size());
  for (ttkin::Index slot = 0; slot < problem.partition.owned(); ++slot) {
    const ttkin::detail::Cell<double>& old = cells[slot];
    carried[slot].conserved = old.conserved;
    if (old.is_empty()) {
      writer.write_empty(filler, carried[slot]);
      continue;
    }
    Train f = ttkin::detail::regridded(old.f, from, kind.velocity);
    writer.restore(f, old.measured);
    writer.write(std::move(f), carried[slot]);
  }
  cells = std::move(carried);
}

/// Gives a Plasma a whole state of another that differs only in its velocity grids. Each cell keeps its
/// moments. Collective.
inline void carry_state(const ttkin::detail::Problem& old, const ttkin::detail::State<double>& from,
                        const std::vector<ttkin::Warning>& warnings, Plasma& to) {
  ttkin::detail::Engine<double>& engine = ttkin::detail::engine_of(to);
  const ttkin::detail::Problem& problem = engine.problem();
  to.processes().together([&] {
    ttkin::detail::State<double>& state = engine.blank_state();
    state = from;
    for (std::size_t place = 0; place < problem.species.size(); ++place) {
      const ttkin::VelocityGrid& before = old.species[place].velocity;
      carry_cells(before, problem, place, state.level.species[place]);
      // On a wider spacing, a wave comes back sooner.
      double finer = 1;
      for (int d = 0; d < to.space().dimensions(); ++d)
        finer = std::min(finer, before.axis(d).spacing() / problem.species[place].velocity.axis(d).spacing());
      state.records.of_species[place][ttkin::detail::Records::wave_recurrence] *= finer;
    }
  });
  engine.adopt({}, ttkin::detail::FirstField::as_stored, warnings);
}

}  // namespace driver
