#pragma once

#include <ttkin/io/run_attributes.hpp>
#include <ttkin/solver/simulation.hpp>
#include <ttkin/velocity/marginals.hpp>

namespace ttkin::detail {

/// One variable of a snapshot. Time comes before its dimensions.
struct SnapshotVariable {
  std::string name, meaning;
  std::vector<std::string> dimensions;
  Eigen::VectorXd values;
};

using SnapshotRecord = std::vector<SnapshotVariable>;

/// Collective.
template <class T>
SnapshotRecord take_snapshot(const Run<T>& simulation) {
  const Problem& problem = engine_of(simulation).problem();
  const SpaceGrid& space = simulation.space();
  const Index cells = space.cell_count();
  std::vector<std::string> by_cell;
  for (int d = space.dimensions() - 1; d >= 0; --d) by_cell.push_back(text("xyz"[d]));
  SnapshotRecord record{
      {"time", "time", {}, Eigen::VectorXd::Constant(1, simulation.time())},
      {"step", "steps taken", {}, Eigen::VectorXd::Constant(1, static_cast<double>(simulation.steps()))}};
  const auto add = [&](const std::string& name, const std::string& meaning, const auto& of_cell) {
    record.push_back({name, meaning, by_cell, Eigen::VectorXd(cells)});
    for (Index j = 0; j < cells; ++j) record.back().values[j] = of_cell(j);
  };

  const std::vector<Vector3> field = simulation.electric_field();
  const bool maxwell = problem.field.kind == Field::maxwell;
  for (int d = 0; d < (maxwell ? 3 : space.dimensions()); ++d) {
    add(text("E", d + 1), text("electric field along ", "xyz"[d]), [&](Index j) { return field[j][d]; });
  }
  if (maxwell) {
    const std::vector<Vector3> magnetic =
        gather_vectors(engine_of(simulation), engine_of(simulation).state().level.field.magnetic);
    for (int d = 0; d < 3; ++d)
      add(text("B", d + 1), text("magnetic field along ", "xyz"[d]), [&](Index j) { return magnetic[j][d]; });
  }
  for (std::size_t s = 0; s < problem.species.size(); ++s) {
    const SpeciesDiagnostics<T> species(engine_of(simulation), s);
    const VelocityGrid& velocity = problem.species[s].velocity;
    const std::string suffix = suffix_of(problem.species[s], format_of(problem));
    const std::vector<Primitives> gas = species.primitives();
    add("density" + suffix, "number density", [&](Index j) { return gas[j].density; });
    for (int d = 0; d < 3; ++d) {
      add(text("u", d + 1, suffix), text("bulk velocity along ", "xyz"[d]),
          [&](Index j) { return gas[j].velocity[d]; });
    }
    add("temperature" + suffix, "temperature", [&](Index j) { return gas[j].temperature; });

    const Index points = velocity.axis(0).size;
    const Eigen::MatrixXd table = species.tabulate(4 + points, [&](Index /*cell*/, const TensorTrain<T>& f) {
      const Ranks effective = effective_ranks(f);
      const std::vector<double> ranks = numbers(f.ranks().r1, f.ranks().r2, effective.r1, effective.r2);
      Eigen::VectorXd row(4 + points);
      row << Eigen::Vector4d(ranks.data()), marginal(f, velocity, 0).template cast<double>();
      return row;
    });
    for (int bond = 0; bond < 2; ++bond) {
      add(text("stored_rank", bond + 1, suffix), "stored rank", [&](Index j) { return table(j, bond); });
      add(text("effective_rank", bond + 1, suffix), "singular values of at least 1e-5 of the largest",
          [&](Index j) { return table(j, 2 + bond); });
    }
    const Index nx = space.axis(0).cells;
    Eigen::VectorXd phase = Eigen::VectorXd::Zero(nx * points);
    const double weight = static_cast<double>(nx) / static_cast<double>(cells);
    for (Index j = 0; j < cells; ++j)
      phase.segment(j % nx * points, points) += weight * table.row(j).tail(points).transpose();
    record.push_back({"marginal" + suffix,
                      "f integrated over v2 and v3, and averaged over y and z",
                      {"x", "v1" + suffix},
                      phase});
  }
  return record;
}

}  // namespace ttkin::detail
