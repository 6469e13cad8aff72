#include "driver/running/errors/differences.hpp"

namespace driver {
namespace {

using Eigen::ArrayXd;
using Eigen::Index;

/// A field with less of the particles' energy is rounding.
constexpr double least_field_energy = 1e-20;

/// Along one axis, by the polynomial through six cells, or twelve on a periodic one. Cells of that axis lie
/// `stride` rows apart.
Eigen::MatrixXd interpolated(const Eigen::MatrixXd& rows, const ttkin::SpaceAxis& from, Index cells,
                             Index stride) {
  const Index points = from.is_periodic() ? 12 : std::min<Index>(6, from.cells);
  Eigen::MatrixXd result = Eigen::MatrixXd::Zero(rows.rows() / from.cells * cells, rows.cols());
  for (Index row = 0; row < result.rows(); ++row) {
    const Index i = row / stride % cells, line = row % stride + row / (stride * cells) * stride * from.cells;
    const double place =
        (static_cast<double>(i) + 0.5) * static_cast<double>(from.cells) / static_cast<double>(cells) - 0.5;
    Index first = static_cast<Index>(std::floor(place)) + 1 - points / 2;
    if (!from.is_periodic()) first = std::clamp<Index>(first, 0, from.cells - points);
    for (Index m = first; m < first + points; ++m) {
      double weight = 1;
      for (Index other = first; other < first + points; ++other) {
        if (other != m) weight *= (place - static_cast<double>(other)) / static_cast<double>(m - other);
      }
      result.row(row) += weight * rows.row(line + (m + points * from.cells) % from.cells * stride);
    }
  }
  return result;
}

Table on_cells(Table table, const ttkin::SpaceGrid& from, const ttkin::SpaceGrid& to) {
  Index stride = 1;
  for (int d = 0; d < from.dimensions(); ++d) {
    const Index cells = to.axis(d).cells;
    if (cells != from.axis(d).cells) table.rows = interpolated(table.rows, from.axis(d), cells, stride);
    stride *= cells;
  }
  return table;
}

/// Compares two tables of the same rows.
class Comparison {
 public:
  Comparison(const std::string& name, const Table& a, const Table& b, std::vector<Difference>& all)
      : name_(name), a_(a), b_(b), all_(all) {}

  ArrayXd size_of(const char* column) const { return a_.column(column).array().abs(); }

  /// By the largest difference of any of the columns, in each row.
  void add(const char* quantity, const std::vector<const char*>& columns, const ArrayXd& scale,
           const std::optional<ArrayXd>& weights = {}) const {
    ArrayXd distance = ArrayXd::Zero(scale.size());
    for (const char* column : columns)
      distance = distance.max((a_.column(column) - b_.column(column)).array().abs());
    const ArrayXd weight = weights.value_or(ArrayXd::Ones(scale.size()));
    const double size = (weight * scale).sum();
    all_.push_back({name_ + "." + quantity, starts_with(name_, "history"), size > 0 ? size / weight.sum() : 0,
                    size > 0 ? (weight * distance).sum() / size : 0});
  }

 private:
  std::string name_;
  const Table &a_, &b_;
  std::vector<Difference>& all_;
};

void compare_moments(const Comparison& moments, double mass) {
  const ArrayXd density = moments.size_of("density"), temperature = moments.size_of("temperature");
  const ArrayXd speed = (temperature / mass).sqrt();
  moments.add("density", {"density"}, density);
  moments.add("velocity", {"u1", "u2", "u3"}, speed, density);
  moments.add("temperature", {"temperature"}, temperature, density);
  moments.add("pressure", {"p11", "p12", "p13", "p22", "p23", "p33"}, density * temperature);
  moments.add("heat_flux", {"q1", "q2", "q3"}, density * temperature * speed);
}

void compare_totals(const Comparison& history) {
  const ArrayXd mass = history.size_of("mass"), energy = history.size_of("kinetic_energy");
  history.add("mass", {"mass"}, mass);
  history.add("momentum", {"momentum1", "momentum2", "momentum3"}, (2 * mass).sqrt() * energy.sqrt());
  history.add("kinetic_energy", {"kinetic_energy"}, energy);
}

/// Either field's energy may be no more than an error of the other.
void compare_fields(const Comparison& history) {
  const ArrayXd scale = history.size_of("electric_energy") + history.size_of("magnetic_energy") +
                        least_field_energy * history.size_of("kinetic_energy");
  for (const char* energy : {"electric_energy", "magnetic_energy"}) history.add(energy, {energy}, scale);
}

}  // namespace

std::vector<Difference> differences(const Answer& first, const Answer& second, const PlasmaCase& given) {
  std::vector<Difference> all;
  const auto histories = [&](const std::string& name) {
    return Comparison(name, first.tables.at(name), second.tables.at(name), all);
  };
  for (const CaseSpecies& species : given.species) {
    if (species.model.value == ttkin::SpeciesModel::fixed) continue;
    const std::string name = "moments_" + species.name.value;
    const Table moments = on_cells(first.tables.at(name), first.space, second.space);
    compare_moments({name, moments, second.tables.at(name), all}, species.mass.value);
    compare_totals(histories("history_" + species.name.value));
  }
  if (given.field.solver.value != ttkin::Field::none) compare_fields(histories("history"));
  return all;
}

}  // namespace driver
