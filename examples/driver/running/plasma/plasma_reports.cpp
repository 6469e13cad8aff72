#include "driver/running/plasma/plasma_reports.hpp"

#include <ttkin/fields/side_potentials.hpp>

#include "driver/results/tables.hpp"

namespace driver {
namespace {

using ttkin::SpeciesModel;

std::vector<double> species_row(double time, const ttkin::Moments& m, ttkin::Ranks ranks) {
  return {time,
          m.density,
          m.momentum[0],
          m.momentum[1],
          m.momentum[2],
          m.energy,
          static_cast<double>(ranks.r1),
          static_cast<double>(ranks.r2)};
}

Sheet history_sheet(const Plasma& plasma) {
  std::vector<std::string> columns = history_columns();
  columns.emplace_back("magnetic_energy");
  return {"history", "history", columns, [&plasma] {
            ttkin::Moments total;
            ttkin::Ranks most{1, 1};
            for (std::size_t s = 0; s < plasma.species().size(); ++s) {
              if (plasma.species()[s].model != SpeciesModel::kinetic) continue;
              total += plasma.totals(s);
              const ttkin::Ranks ranks = plasma.effective_ranks(s);
              most = {std::max(most.r1, ranks.r1), std::max(most.r2, ranks.r2)};
            }
            std::vector<double> row = history_row(plasma.time(), total, plasma.electric_energy(), most);
            row.push_back(plasma.magnetic_energy());
            return csv_line(row);
          }};
}

Sheet species_sheet(const Plasma& plasma, std::size_t s) {
  const bool is_fixed = plasma.species()[s].model == SpeciesModel::fixed;
  std::vector<std::string> columns{"t",         "mass",           "momentum1", "momentum2",
                                   "momentum3", "kinetic_energy", "rank1",     "rank2"};
  if (is_fixed)
    columns.insert(columns.end(), {"taken_momentum1", "taken_momentum2", "taken_momentum3", "taken_energy"});
  return {"history_" + plasma.species()[s].name, "history_" + std::to_string(s + 1), columns,
          [&plasma, s, is_fixed] {
            const ttkin::Moments total = plasma.totals(s), taken = plasma.taken_up_by(s);
            std::vector<double> row = species_row(plasma.time(), total, plasma.effective_ranks(s));
            if (is_fixed)
              row.insert(row.end(), {taken.momentum[0], taken.momentum[1], taken.momentum[2], taken.energy});
            return csv_line(row);
          }};
}

std::string wall_lines(const Plasma& plasma) {
  std::string lines;
  for (int d = 0; d < plasma.space().dimensions(); ++d) {
    if (plasma.space().axis(d).is_periodic()) continue;
    for (const ttkin::Side side : {ttkin::Side::lower, ttkin::Side::upper}) {
      const double potential = plasma.side_potential(d, side);
      for (std::size_t s = 0; s < plasma.species().size(); ++s) {
        if (plasma.species()[s].model != SpeciesModel::kinetic) continue;
        const ttkin::Moments m = plasma.passed_through(s, d, side);
        lines += ttkin::detail::text(
            format_number(plasma.time()), ",", "xyz"[d], side == ttkin::Side::lower ? "_lower," : "_upper,",
            plasma.species()[s].name, ",",
            csv_line({m.density, m.momentum[0], m.momentum[1], m.momentum[2], m.energy, potential}));
      }
    }
  }
  return lines;
}

Sheet walls_sheet(const Plasma& plasma) {
  return {"walls",
          "walls",
          {"t", "side", "species", "mass", "momentum1", "momentum2", "momentum3", "energy", "potential"},
          [&plasma] { return wall_lines(plasma); },
          /*is_numeric=*/false,
          /*has_new_last_column=*/true};
}

/// The numbers of the sides that are open to light.
std::vector<int> open_sides(const Plasma& plasma) {
  std::vector<int> sides;
  for (int side = 0; side < 6; ++side) {
    if (ttkin::detail::boundary_at(plasma.space(), side).is_open_to_light()) sides.push_back(side);
  }
  return sides;
}

Sheet light_sheet(const Plasma& plasma) {
  std::vector<std::string> columns{"t"};
  for (const int side : open_sides(plasma)) {
    for (const char* way : {"entered_", "left_"})
      columns.push_back(ttkin::detail::text(way, "xyz"[side / 2], side % 2 == 0 ? "_lower" : "_upper"));
  }
  return {"light", "light", columns, [&plasma] {
            std::vector<double> row{plasma.time()};
            for (const int side : open_sides(plasma)) {
              const ttkin::LightEnergy light =
                  plasma.light_through(side / 2, static_cast<ttkin::Side>(side % 2));
              row.insert(row.end(), {light.entered, light.left});
            }
            return csv_line(row);
          }};
}

std::string as_json(const ttkin::Moments& m) {
  return json_object({{"mass", json_number(m.density)},
                      {"momentum1", json_number(m.momentum[0])},
                      {"momentum2", json_number(m.momentum[1])},
                      {"momentum3", json_number(m.momentum[2])},
                      {"energy", json_number(m.energy)}});
}

}  // namespace

std::vector<Sheet> sheets_of(const Plasma& plasma) {
  std::vector<Sheet> sheets{history_sheet(plasma), walls_sheet(plasma)};
  for (std::size_t s = 0; s < plasma.species().size(); ++s) sheets.push_back(species_sheet(plasma, s));
  if (!open_sides(plasma).empty()) sheets.push_back(light_sheet(plasma));
  return sheets;
}

std::string plot_notes(const Plasma& plasma) {
  std::string notes = "\n";
  for (int d = 0; d < plasma.space().dimensions(); ++d) {
    const ttkin::SpaceAxis& axis = plasma.space().axis(d);
    notes += ttkin::detail::text("# axis ", "xyz"[d], " runs from ", format_number(axis.min), " to ",
                                 format_number(axis.max), "\n");
  }
  for (const ttkin::Species& kind : plasma.species()) {
    notes += "# species " + kind.name + " has mass " + format_number(kind.mass) + "\n";
    notes += "# species " + kind.name + " is " + to_string(kind.model) + ", with charge " +
             format_number(kind.charge) + "\n";
  }
  return notes;
}

JsonMembers books_of(const Plasma& plasma) {
  JsonMembers added, taken, books;
  for (std::size_t s = 0; s < plasma.species().size(); ++s) {
    const ttkin::Species& kind = plasma.species()[s];
    if (!kind.sources.empty()) added.emplace_back(kind.name, as_json(plasma.added_by_sources(s)));
    if (kind.model == SpeciesModel::fixed) taken.emplace_back(kind.name, as_json(plasma.taken_up_by(s)));
  }
  if (!added.empty()) books.emplace_back("added_by_sources", json_object(added));
  if (!taken.empty()) books.emplace_back("taken_up", json_object(taken));
  return books;
}

}  // namespace driver
