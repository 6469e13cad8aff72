#include "driver/results/tables.hpp"

#include <sstream>

#include <ttkin/parallel/stream.hpp>
#include <ttkin/solver/watch/diagnostics.hpp>

#include "driver/reading/text/text_file.hpp"

namespace driver {

using ttkin::Index;

Eigen::VectorXd Table::column(const std::string& name) const {
  const auto found = std::find(columns.begin(), columns.end(), name);
  ttkin::detail::require(found != columns.end(), "a table has no column ", name);
  return rows.col(found - columns.begin());
}

std::string csv_line(const std::vector<std::string>& names) {
  std::string line;
  for (const std::string& name : names) line += (line.empty() ? "" : ",") + name;
  return line + "\n";
}

std::string csv_line(const std::vector<double>& numbers) {
  std::vector<std::string> texts(numbers.size());
  std::transform(numbers.begin(), numbers.end(), texts.begin(), format_number);
  return csv_line(texts);
}

std::string to_csv(const Table& table) {
  std::string text = csv_line(table.columns);
  for (const auto& row : table.rows.rowwise()) text += csv_line(std::vector<double>(row.begin(), row.end()));
  return text;
}

Table from_csv(const std::string& text) {
  Table table;
  std::istringstream lines(text);
  std::string line;
  std::getline(lines, line);
  std::istringstream names(line);
  for (std::string name; std::getline(names, name, ',');) table.columns.push_back(name);
  const auto width = static_cast<Index>(table.columns.size());
  table.rows.resize(std::max<Index>(0, std::count(text.begin(), text.end(), '\n') - 1), width);
  for (Index i = 0; i < table.rows.rows() && std::getline(lines, line); ++i) {
    const std::vector<double> row = parse_list(line).value_or(std::vector<double>{});
    ttkin::detail::require(row.size() == table.columns.size(), "a stored table has the bad row ",
                           excerpt(line));
    table.rows.row(i) = Eigen::Map<const Eigen::RowVectorXd>(row.data(), width);
  }
  return table;
}

std::vector<std::string> history_columns() {
  return {"t",     "mass", "momentum1", "momentum2", "momentum3", "kinetic_energy", "electric_energy",
          "rank1", "rank2"};
}

std::vector<double> history_row(double time, const ttkin::Moments& total, double electric_energy,
                                ttkin::Ranks ranks) {
  return {time,
          total.density,
          total.momentum[0],
          total.momentum[1],
          total.momentum[2],
          total.energy,
          electric_energy,
          static_cast<double>(ranks.r1),
          static_cast<double>(ranks.r2)};
}

namespace {

/// Each cell's position, and then what write(slot, out) gives for these columns.
Table table_by_cell(const Run& run, const std::vector<std::string>& columns,
                    const ttkin::detail::RowWriter& write) {
  const auto& engine = ttkin::detail::engine_of(run);
  const ttkin::SpaceGrid& space = run.space();
  const int dimensions = space.dimensions();
  const auto width = static_cast<Index>(columns.size());
  Table table{{"x", "y", "z"}, {}};
  table.columns.resize(dimensions);
  table.columns.insert(table.columns.end(), columns.begin(), columns.end());
  const auto take = [&](Index first, Index count, const double* rows) {
    if (first == 0) table.rows.resize(space.cell_count(), dimensions + width);
    for (Index j = first; j < first + count; ++j) {
      for (int d = 0; d < dimensions; ++d) table.rows(j, d) = space.position(j)[d];
      for (Index i = 0; i < width; ++i) table.rows(j, dimensions + i) = *rows++;
    }
  };
  stream_rows_to_first(engine.problem().partition, own_rows(engine, width, write), width,
                       ttkin::detail::kBatchValues / width, take);
  return table;
}

}  // namespace

Table moments_table(const Run& run, std::size_t species) {
  const auto& engine = ttkin::detail::engine_of(run);
  const ttkin::detail::Problem& problem = engine.problem();
  const std::size_t place = problem.place_of(species);
  const auto write = [&](Index slot, double* out) {
    const ttkin::Primitives gas = ttkin::detail::gas_in(engine, place, slot);
    if (gas.density == 0 && !problem.is_kinetic(place)) return;
    ttkin::detail::write_gas(gas, problem.mass_at(place), out);
    if (gas.density == 0) return;
    out += 5;
    if (!problem.is_kinetic(place)) {
      out[0] = out[3] = out[5] = problem.mass_at(place) * gas.temperature * gas.density;  // p11, p22 and p33
      return;
    }
    const ttkin::detail::SpeciesSetup& kind = problem.species[place];
    const auto& cell = engine.state().level.species[place][slot];
    const ttkin::HigherMoments higher = ttkin::higher_moments(cell.f, kind.velocity);
    for (int i = 0; i < 3; ++i) {
      for (int j = i; j < 3; ++j) *out++ = kind.mass * higher.pressure(i, j);
    }
    for (int i = 0; i < 3; ++i) *out++ = kind.mass * higher.heat_flux[i];
    *out = ttkin::negative_part(cell.f);
  };
  return table_by_cell(run,
                       {"density", "u1", "u2", "u3", "temperature", "p11", "p12", "p13", "p22", "p23", "p33",
                        "q1", "q2", "q3", "negative_part"},
                       write);
}

Table fields_table(const Run& run) {
  const auto& engine = ttkin::detail::engine_of(run);
  const bool has_potential = engine.problem().field.traits[ttkin::detail::FieldTraits::has_potential];
  const std::vector<double> potential = has_potential ? own_potential(engine) : std::vector<double>();
  std::vector<std::string> columns{"E1", "E2", "E3", "B1", "B2", "B3"};
  if (has_potential) columns.emplace_back("potential");
  return table_by_cell(run, columns, [&, &field = engine.state().level.field](Index slot, double* out) {
    std::copy_n(field.electric[slot].data(), 3, out);
    std::copy_n(field.magnetic[slot].data(), 3, out + 3);
    if (has_potential) out[6] = potential[slot];
  });
}

Table phase_table(const Simulation& run) {
  const auto& engine = ttkin::detail::engine_of(run);
  const ttkin::VelocityGrid& grid = run.velocity();
  const ttkin::SpaceAxis& x = run.space().axis(0);
  const Index n = grid.axis(0).size;
  const auto write = [&](Index slot, double* out) {
    if (run.local_cells()[slot] >= x.cells) return;
    const Train& f = engine.state().level.species[0][slot].f;
    for (Index i = 0; i < n; ++i) {
      for (Index k = 0; k < grid.axis(2).size; ++k)
        out[i] += f(i, grid.axis(1).size / 2, k) * grid.axis(2).spacing();
    }
  };
  Table table{{"x", "v1", "f"}, Eigen::MatrixXd(run.processes().rank() == 0 ? x.cells * n : 0, 3)};
  const auto take = [&](Index first, Index count, const double* values) {
    for (Index row = first * n; row < std::min(first + count, x.cells) * n; ++row)
      table.rows.row(row) << x.centre(row / n), grid.axis(0).point(row % n), *values++;
  };
  stream_rows_to_first(engine.problem().partition, own_rows(engine, n, write), n,
                       ttkin::detail::kBatchValues / n, take);
  return table;
}

bool uses_up_rank(const Run& run, std::size_t species, const Table& history) {
  const ttkin::detail::Problem& problem = ttkin::detail::engine_of(run).problem();
  if (!problem.is_kinetic(problem.place_of(species))) return false;
  const ttkin::detail::SpeciesSetup& kind = problem.species[problem.place_of(species)];
  // Rank 1 is always in use, which tells nothing.
  const auto is_full = [&](const char* column, Index rank, int axis) {
    return rank > 1 && rank < kind.velocity.axis(axis).size &&
           (history.column(column).array() >= static_cast<double>(rank)).any();
  };
  return kind.rank_tolerance == 0 && (is_full("rank1", kind.rank.r1, 0) || is_full("rank2", kind.rank.r2, 2));
}

}  // namespace driver
