#include "driver/tables.hpp"

#include <sstream>

#include "driver/input/text_file.hpp"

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

Table table_by_cell(const ttkin::SpaceGrid& space, const std::vector<std::string>& columns) {
  const int dimensions = space.dimensions();
  Table table{{"x", "y", "z"}, {}};
  table.columns.resize(dimensions);
  table.columns.insert(table.columns.end(), columns.begin(), columns.end());
  table.rows.setZero(space.cell_count(), static_cast<Index>(table.columns.size()));
  for (Index j = 0; j < space.cell_count(); ++j)
    table.rows.row(j).head(dimensions) = space.position(j).head(dimensions).transpose();
  return table;
}

Table moments_table(const Run& run, std::size_t species) {
  const auto& engine = ttkin::detail::engine_of(run);
  const ttkin::detail::SpeciesSetup& kind = engine.problem().species[species];
  const ttkin::detail::SpeciesDiagnostics<double> diagnostics(engine, species);
  Table table = table_by_cell(run.space(), {"density", "u1", "u2", "u3", "temperature", "p11", "p12", "p13",
                                            "p22", "p23", "p33", "q1", "q2", "q3", "negative_part"});
  const std::vector<ttkin::Primitives> gas = diagnostics.primitives();
  for (Index j = 0; j < table.rows.rows(); ++j) {
    table.rows.row(j).segment<5>(run.space().dimensions()) << gas[j].density, gas[j].velocity.transpose(),
        gas[j].temperature;
  }
  table.rows.rightCols(10) = diagnostics.tabulate(10, [&](Index cell, const Train& f) -> Eigen::VectorXd {
    if (gas[cell].density == 0) return Eigen::VectorXd::Zero(10);
    const ttkin::HigherMoments higher = ttkin::higher_moments(f, kind.velocity);
    const Eigen::Matrix3d p = kind.mass * higher.pressure;
    Eigen::VectorXd row(10);
    row << p(0, 0), p(0, 1), p(0, 2), p(1, 1), p(1, 2), p(2, 2), kind.mass * higher.heat_flux,
        ttkin::negative_part(f);
    return row;
  });
  return table;
}

bool uses_up_rank(const Run& run, std::size_t species, const Table& history) {
  const ttkin::detail::SpeciesSetup& kind = ttkin::detail::engine_of(run).problem().species[species];
  // Rank 1 is always in use, which tells nothing.
  const auto is_full = [&](const char* column, Index rank, int axis) {
    return rank > 1 && rank < kind.velocity.axis(axis).size &&
           (history.column(column).array() >= static_cast<double>(rank)).any();
  };
  return kind.rank_tolerance == 0 && (is_full("rank1", kind.rank.r1, 0) || is_full("rank2", kind.rank.r2, 2));
}

}  // namespace driver
