#pragma once

#include <ttkin/parallel/exact_sum.hpp>
#include <ttkin/solver/stepping/engine.hpp>

// What a run tells of the whole domain. Each process reduces its own cells, in ways that do not depend on
// their order. All of it is collective.

namespace ttkin::detail {

/// write(slot, out) gives a cell's `width` numbers.
using RowWriter = std::function<void(Index, double*)>;

/// Calls body(thread, slot) for each own cell, from several threads.
template <class T>
void for_each_own_cell(const Engine<T>& engine, const std::function<void(int, Index)>& body) {
  engine.problem().processes.together([&] {
    Runs runs(engine.threads());
    const Failure failure = parallel_for(runs, engine.problem().partition.owned(), body);
    if (failure.error) std::rethrow_exception(failure.error);
  });
}

template <class T>
std::vector<double> own_rows(const Engine<T>& engine, Index width, const RowWriter& write) {
  std::vector<double> rows(engine.problem().partition.owned() * width);
  for_each_own_cell(engine, [&](int /*thread*/, Index slot) { write(slot, &rows[slot * width]); });
  return rows;
}

/// ∫ |scale · vector|² dx, for a vector in each own cell.
inline double squared_integral(const Problem& problem, const std::vector<Vector3>& vectors,
                               double scale = 1) {
  ExactSum sum;
  for (const Vector3& vector : vectors) sum.add((scale * vector).squaredNorm());
  return problem.space.cell_volume() * sum.total(problem.processes);
}

/// Of the species at a place, in the present state.
template <class T>
Primitives gas_in(const Engine<T>& engine, std::size_t place, Index slot) {
  return engine.state().level.gas(engine.problem(), place, slot, engine.clock().time());
}

/// In each own cell, if the field has one.
template <class T>
const std::vector<double>& own_potential(const Engine<T>& engine) {
  return engine.state().level.field.potential;
}

/// The largest of any cell, on each bond.
template <class T>
Ranks largest_effective_ranks(const Engine<T>& engine, const Cells<T>& cells, double threshold) {
  require_non_negative("the rank threshold", threshold);
  std::vector<BondSpectra<T>> spectra(engine.threads());
  std::vector<Ranks> most(spectra.size());
  for_each_own_cell(engine, [&](int thread, Index slot) {
    const TensorTrain<T>& f = cells[slot].f;
    auto& [r1, r2] = most[thread];
    if (f.ranks().r1 <= r1 && f.ranks().r2 <= r2) return;
    spectra[thread].compute(f);
    const Ranks ranks = spectra[thread].effective_ranks(threshold);
    most[thread] = {std::max(r1, ranks.r1), std::max(r2, ranks.r2)};
  });
  std::array<double, 2> of_all{};
  for (const auto& [r1, r2] : most)
    of_all = {std::max(of_all[0], static_cast<double>(r1)), std::max(of_all[1], static_cast<double>(r2))};
  communicator(engine.problem().processes).maximum(of_all.data(), 2);
  return {static_cast<Index>(of_all[0]), static_cast<Index>(of_all[1])};
}

/// As five numbers in a row, in the user's units: the temperature is an energy.
inline void write_gas(const Primitives& gas, double mass, double* out) {
  write_moments({gas.density, gas.velocity, mass * gas.temperature}, out);
}

}  // namespace ttkin::detail
