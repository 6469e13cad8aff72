#pragma once

#include <ttkin/parallel/ordered_gather.hpp>
#include <ttkin/solver/engine.hpp>

// What a run tells of the whole domain. All of it is collective, and takes sums in the order of the cells.

namespace ttkin::detail {

/// write(slot, out) gives a cell's column, and is called from several threads.
template <class T>
Eigen::MatrixXd gather_columns(const Engine<T>& engine, Index width,
                               const std::function<void(Index, double*)>& write) {
  const Partition& partition = engine.problem().partition;
  std::vector<double> mine(partition.owned() * width);
  partition.processes().together([&] {
    Runs runs(engine.threads());
    const Failure failure =
        parallel_for(runs, partition.owned(), [&](int, Index slot) { write(slot, &mine[slot * width]); });
    if (failure.error) std::rethrow_exception(failure.error);
  });
  std::vector<double> all;
  OrderedGather(partition, width)(mine, all);
  return Eigen::Map<Eigen::MatrixXd>(all.data(), width, partition.space().cell_count());
}

template <class T>
std::vector<Vector3> gather_vectors(const Engine<T>& engine, const std::vector<Vector3>& by_slot) {
  const Eigen::MatrixXd table =
      gather_columns(engine, 3, [&](Index slot, double* out) { std::copy_n(by_slot[slot].data(), 3, out); });
  std::vector<Vector3> all;
  for (Index cell = 0; cell < table.cols(); ++cell) all.emplace_back(table.col(cell));
  return all;
}

/// The two figures of FieldErrors.
template <class T>
std::array<double, 2> constraint_errors(Engine<T>& engine) {
  const Problem& problem = engine.problem();
  const Level<T>& level = engine.state().level;
  const std::vector<std::array<double, 2>> residuals = engine.field().residuals(level.field);
  if (residuals.empty()) return {};
  const Eigen::MatrixXd table = gather_columns(engine, 6, [&](Index slot, double* out) {
    double densest = 0;
    for (std::size_t s = 0; s < problem.species.size(); ++s) {
      densest = std::max(densest, std::abs(problem.species[s].charge * level.species[s][slot].gas.density));
    }
    Eigen::Map<Eigen::VectorXd>(out, 6) << residuals[slot][0], residuals[slot][1], level.field.charge[slot],
        densest, level.field.electric[slot].norm(), level.field.magnetic[slot].norm();
  });
  double spacing = std::numeric_limits<double>::infinity();
  bool periodic = true;
  for (int d = 0; d < problem.space.dimensions(); ++d) {
    spacing = std::min(spacing, problem.space.axis(d).spacing());
    periodic = periodic && problem.space.axis(d).is_periodic();
  }
  const double background = periodic ? table.row(2).mean() : 0;
  const Eigen::VectorXd most = table.cwiseAbs().rowwise().maxCoeff();
  const auto relative = [](double error, double size) { return size > 0 ? error / size : 0; };
  return {relative((table.row(0).array() + background).abs().maxCoeff(),
                   std::max(most[3], problem.field.epsilon0 * most[4] / spacing)),
          relative(most[1], most[5] / spacing)};
}

/// Of one species, in the user's units: temperatures are energies, and totals carry the mass.
template <class T>
class SpeciesDiagnostics {
 public:
  SpeciesDiagnostics(const Engine<T>& engine, std::size_t species)
      : engine_(engine),
        problem_(engine.problem()),
        species_(species),
        mass_(problem_.species[species].mass),
        cells_(engine.state().level.species[species]) {}

  /// Not collective.
  const TensorTrain<T>& distribution(Index cell) const {
    const Index slot = problem_.partition.slot_of(cell);
    require(slot >= 0, "cell ", cell, " is not on this process; give one of local_cells()");
    return cells_[slot].f;
  }

  std::vector<Primitives> primitives() const {
    std::vector<Primitives> all;
    for (const Moments& m : moments([&](Index slot) { return cells_[slot].measured; })) {
      all.push_back(m.primitives());
      all.back().temperature *= mass_;
    }
    return all;
  }

  Moments totals() const {
    return integral(
        [&](Index slot) { return cells_[slot].is_empty() ? cells_[slot].conserved : cells_[slot].measured; });
  }

  Moments booked(int entry) const {
    const std::vector<Ledger>& ledgers = engine_.state().level.ledgers[species_];
    return ledgers.empty() ? Moments{} : integral([&](Index slot) { return ledgers[slot][entry]; });
  }

  Ranks effective_ranks(double threshold) const {
    require_non_negative("the rank threshold", threshold);
    std::vector<BondSpectra<T>> spectra(engine_.threads());
    std::vector<std::array<double, 2>> most(spectra.size(), {1, 1});
    problem_.processes.together([&] {
      Runs runs(engine_.threads());
      const Failure failure = parallel_for(runs, problem_.partition.owned(), [&](int thread, Index slot) {
        const TensorTrain<T>& f = cells_[slot].f;
        auto& [r1, r2] = most[thread];
        if (static_cast<double>(f.ranks().r1) <= r1 && static_cast<double>(f.ranks().r2) <= r2) return;
        spectra[thread].compute(f);
        const Ranks ranks = spectra[thread].effective_ranks(threshold);
        most[thread] = {std::max(r1, static_cast<double>(ranks.r1)),
                        std::max(r2, static_cast<double>(ranks.r2))};
      });
      if (failure.error) std::rethrow_exception(failure.error);
    });
    for (const auto& [r1, r2] : most) most[0] = {std::max(most[0][0], r1), std::max(most[0][1], r2)};
    communicator(problem_.processes).maximum(most[0].data(), 2);
    return {static_cast<Index>(most[0][0]), static_cast<Index>(most[0][1])};
  }

  template <class Measure>
  Eigen::MatrixXd tabulate(Index width, const Measure& measure) const {
    require(width >= 1, "the table's width is ", width, "; give 1 or more");
    return gather_columns(engine_, width,
                          [&](Index slot, double* out) {
                            const auto row = measure(problem_.partition.cells()[slot], cells_[slot].f).eval();
                            require(row.size() == width, "a row has ", row.size(), " numbers; give ", width);
                            std::copy_n(row.data(), width, out);
                          })
        .transpose();
  }

 private:
  std::vector<Moments> moments(const std::function<Moments(Index)>& of_slot) const {
    const Eigen::MatrixXd table =
        gather_columns(engine_, 5, [&](Index slot, double* out) { write_moments(of_slot(slot), out); });
    std::vector<Moments> all;
    for (Index cell = 0; cell < table.cols(); ++cell) all.push_back(read_moments(&table(0, cell)));
    return all;
  }

  Moments integral(const std::function<Moments(Index)>& of_slot) const {
    Moments sum;
    for (const Moments& m : moments(of_slot)) sum += m;
    return mass_ * problem_.space.cell_volume() * sum;
  }

  const Engine<T>& engine_;
  const Problem& problem_;
  std::size_t species_;
  double mass_;
  const Cells<T>& cells_;
};

}  // namespace ttkin::detail
