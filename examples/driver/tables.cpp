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

Series history_series() {
  return {"history",
          {"t", "mass", "momentum1", "momentum2", "momentum3", "kinetic_energy", "electric_energy", "rank1",
           "rank2"},
          [](const Simulation& simulation) -> std::vector<double> {
            const ttkin::Moments total = simulation.totals();
            const double electric = simulation.electric_energy();
            const ttkin::Ranks ranks = simulation.effective_ranks();
            return {simulation.time(),
                    total.density,
                    total.momentum[0],
                    total.momentum[1],
                    total.momentum[2],
                    total.energy,
                    electric,
                    static_cast<double>(ranks.r1),
                    static_cast<double>(ranks.r2)};
          }};
}

Table moments_table(const Simulation& simulation) {
  const ttkin::SpaceGrid& space = simulation.space();
  const int dimensions = space.dimensions();
  Table table{{"x", "y", "z"}, Eigen::MatrixXd(space.cell_count(), dimensions + 15)};
  table.columns.resize(dimensions);
  table.columns.insert(table.columns.end(), {"density", "u1", "u2", "u3", "temperature", "p11", "p12", "p13",
                                             "p22", "p23", "p33", "q1", "q2", "q3", "negative_part"});
  const std::vector<ttkin::Primitives> gas = simulation.primitives();
  for (Index j = 0; j < space.cell_count(); ++j) {
    table.rows.row(j).head(dimensions) = space.position(j).head(dimensions).transpose();
    table.rows.row(j).segment<5>(dimensions) << gas[j].density, gas[j].velocity.transpose(),
        gas[j].temperature;
  }
  table.rows.rightCols(10) = simulation.tabulate(10, [&](Index cell, const Train& f) -> Eigen::VectorXd {
    if (gas[cell].density == 0) return Eigen::VectorXd::Zero(10);
    const ttkin::HigherMoments higher = ttkin::higher_moments(f, simulation.velocity());
    const Eigen::Matrix3d& p = higher.pressure;
    Eigen::VectorXd row(10);
    row << p(0, 0), p(0, 1), p(0, 2), p(1, 1), p(1, 2), p(2, 2), higher.heat_flux, ttkin::negative_part(f);
    return row;
  });
  return table;
}

}  // namespace driver
