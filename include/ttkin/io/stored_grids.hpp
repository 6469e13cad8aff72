#pragma once

#include <ttkin/io/stored_cells.hpp>

// The grids and species of a checkpoint, for a run that begins from it with others of its own.

namespace ttkin::detail {

class StoredGrids {
 public:
  StoredGrids(const NetcdfFile& file, const std::string& file_name, int format, const Problem& problem)
      : file_(file),
        name_(file_name),
        format_(format),
        goes_by_name_(format > 1 && problem.description.names_species) {}

  /// The run's box, which must be the stored one, with the stored cells.
  SpaceGrid space(const SpaceGrid& own) const {
    const Index dimensions = count("space_dimensions");
    require(dimensions == own.dimensions(), name_, " has ", dimensions, " axes in space, but this run has ",
            own.dimensions(), "; give it as many");
    std::vector<SpaceAxis> axes;
    for (int d = 0; d < own.dimensions(); ++d) {
      SpaceAxis& axis = axes.emplace_back(own.axis(d));
      const std::vector<double> bounds = list(text("xyz"[d], "_bounds"), 2);
      require(
          std::abs(bounds[0] - axis.min) + std::abs(bounds[1] - axis.max) <= 1e-13 * (axis.max - axis.min),
          name_, " has the box [", to_text(bounds), "] along ", "xyz"[d], ", but this run has [",
          to_text(numbers(axis.min, axis.max)), "]; give it the stored box, with any number of cells");
      axis.cells = count(text("xyz"[d], "_cells"));
      if (axis.cells == 1) axis.lower = axis.upper = Boundary::periodic();
    }
    SpaceGrid stored(axes);
    return stored;
  }

  /// Throws unless the run has the stored species, in any order. It may prescribe some of them.
  void require_species(const Problem& problem) const {
    const std::string stored = format_ == 1 ? "" : to_text(file_.attribute("species"));
    const auto count = static_cast<std::size_t>(1 + std::count(stored.begin(), stored.end(), ','));
    const auto is_stored = [&](const auto& kind) {
      return ("," + stored + ",").find("," + kind.name + ",") != std::string::npos;
    };
    bool has_all = count == problem.species.size() + std::count_if(problem.prescribed().begin(),
                                                                   problem.prescribed().end(), is_stored);
    for (const SpeciesSetup& kind : problem.species) {
      has_all = has_all && (!goes_by_name_ || is_stored(kind));
    }
    const auto described = [](const std::string& names) {
      return names.empty() ? "one species" : "the species " + names;
    };
    require(has_all, name_, " has ", described(stored), ", but this run has ",
            described(species_names(problem)), "; give it the same");
    for (const SpeciesSetup& kind : problem.species) {
      const double mass = format_ == 1 ? 1 : list("mass" + suffix(kind), 1)[0];
      require(mass == kind.mass, kind.label, name_, " has the mass ", to_text(numbers(mass)),
              ", but this run has ", to_text(numbers(kind.mass)), "; give it the stored one");
    }
  }

  /// Of the variables of the stored species that is this one.
  std::string suffix(const SpeciesSetup& kind) const {
    return format_ == 1 ? "" : "_" + (goes_by_name_ ? kind.name : to_text(file_.attribute("species")));
  }

  VelocityGrid velocity(const SpeciesSetup& kind) const {
    const auto axis = [&](int d) {
      const std::vector<double> bounds = list(text("v", d + 1, "_bounds", suffix(kind)), 2);
      return VelocityAxis{bounds[0], bounds[1], count(text("v", d + 1, "_points", suffix(kind)))};
    };
    return {axis(0), axis(1), axis(2)};
  }

  bool is_float() const { return to_text(file_.attribute("scalar")) == "float"; }

  /// Whether the run steps its field as the stored one did, on the same cells and from the same charges.
  bool has_stepped_field_of(const Problem& problem) const {
    bool is_same = problem.field.traits[FieldTraits::is_stepped] &&
                   to_text(file_.attribute("field")) == problem.field.name &&
                   problem.field.epsilon0 == constant("epsilon0");
    for (int d = 0; d < problem.space.dimensions(); ++d)
      is_same = is_same && count(text("xyz"[d], "_cells")) == problem.space.axis(d).cells;
    for (const SpeciesSetup& kind : problem.species)
      is_same = is_same && kind.charge == (format_ == 1 ? -1 : constant("charge" + suffix(kind)));
    return is_same;
  }

  bool had_field() const { return to_text(file_.attribute("field")) != "none"; }

  /// Whether the stored field had no part that its charge and its walls did not decide.
  bool had_electrostatic_field() const {
    const std::string name = to_text(file_.attribute("field"));
    return name == "poisson" || name == "quasineutral";
  }

  /// 1 where the file has none.
  double constant(const std::string& attribute) const {
    return file_.has_attribute(attribute) ? list(attribute, 1)[0] : 1;
  }

 private:
  std::vector<double> list(const std::string& attribute, std::size_t size) const {
    const io::Attribute stored = file_.attribute(attribute);
    const auto* values = std::get_if<std::vector<double>>(&stored);
    require(values != nullptr && values->size() == size, name_, " has an impossible ", attribute, kUndamaged);
    return *values;
  }

  Index count(const std::string& attribute) const {
    const double value = list(attribute, 1)[0];
    require(value >= 1 && value < 0x1p31 && value == std::floor(value), name_, " has an impossible ",
            attribute, kUndamaged);
    return static_cast<Index>(value);
  }

  const NetcdfFile& file_;
  const std::string& name_;
  int format_;
  bool goes_by_name_;  // or else each has one species
};

}  // namespace ttkin::detail
