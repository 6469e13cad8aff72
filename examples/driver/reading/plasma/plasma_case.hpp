#pragma once

#include <array>
#include <optional>
#include <vector>

#include <ttkin/solver/plasma_options.hpp>

#include "driver/reading/formula/formula.hpp"
#include "driver/reading/toml/case_file.hpp"

// A case file of `simulate` as plain data; docs/cases.md describes the format.
// What was left out has its default, and the line of its table. A constant formula has been checked against
// its range. One that varies has not: check its values, and call its refuse(). Whether the parts go together
// is for the library to say.

namespace driver {

template <class Value>
struct Located {
  Value value{};
  int line = 0;
  bool is_default = false;
};

using FormulaVector = std::array<Formula, 3>;

struct CaseBoundary {
  int line = 0;
  Located<ttkin::Boundary::Kind> kind;
  Formula density;         ///< of an inflow
  FormulaVector velocity;  ///< of an inflow or a diffuse wall
  Formula temperature;     ///< the same, or of an opening
  Formula pressure;        ///< of an opening
  Formula accommodation;   ///< of a diffuse wall
  Formula potential;       ///< zero in a species' own boundary: take the axis's
  ttkin::Boundary::Electrode electrode = ttkin::Boundary::Electrode::held;
  bool is_open_to_light = false;
  FormulaVector incoming_e;
};

struct CaseSides {
  CaseBoundary lower, upper;
  bool are_own = false;  ///< a species has given them
};

struct CaseAxis {
  int line = 0;
  Located<double> min, max;
  Located<long> cells;
  std::optional<CaseSides> sides;  ///< none if periodic
};

struct CaseField {
  int line = 0;
  Located<ttkin::Field> solver;
  Located<double> epsilon0, light_speed;
  FormulaVector external_e, external_b;
  FormulaVector starting_e, starting_b;
};

/// What the file leaves out is a stand-in, until the driver has chosen it.
struct CaseGrid {
  int line = 0;
  bool has_box = true, has_points = true;  ///< in the file
  std::array<Located<double>, 3> min, max;
  std::array<Located<long>, 3> points;
};

struct CaseMaxwellian {
  int line = 0;
  Formula density;
  FormulaVector velocity;
  FormulaVector temperature;  ///< one value is there three times
};

/// A start that is the product of these two formulas.
struct CaseDistribution {
  Formula amplitude;  ///< of the place alone
  Formula shape;      ///< of the velocity, and maybe of the place
};

struct CaseSpecies {
  int line = 0;
  Located<std::string> name;
  Located<ttkin::SpeciesModel> model;
  Located<double> mass, charge;
  FormulaVector acceleration;
  std::optional<Located<std::array<long, 2>>> rank;
  CaseGrid grid;
  std::vector<CaseMaxwellian> maxwellians;  ///< one, with one temperature, unless it is kinetic
  std::optional<CaseDistribution> distribution;
  std::vector<CaseMaxwellian> sources;
  std::array<std::optional<CaseSides>, 3> sides;  ///< its own, or else the axis's; none if periodic or absent

  bool is_kinetic() const { return model.value == ttkin::SpeciesModel::kinetic; }
  bool has_chosen_box() const { return !grid.has_box; }
  bool has_chosen_grid() const { return !grid.has_box || !grid.has_points; }
};

struct CaseCollision {
  /// What decides how often they collide.
  enum class Rate {
    given,       ///< a frequency or, of Coulomb collisions, a strength
    log_lambda,  ///< the charges, and a given Coulomb logarithm
    formulary    ///< the charges, and the logarithm of the local gases
  };

  int line = 0;
  Located<std::array<std::size_t, 2>> between;  ///< indices of species
  Located<ttkin::CollisionOperator> model;
  Rate rate = Rate::given;
  Formula frequency;  ///< or the strength, or the logarithm
  Located<double> prandtl;
};

struct PlasmaCase {
  std::string file;
  std::vector<CaseEntry> flags;  ///< in the file's order, with formulas evaluated
  bool is_si = false;
  FormulaConstants constants;  ///< the user's, and those of SI
  std::vector<CaseAxis> axes;  ///< none for one homogeneous cell
  CaseField field;
  std::vector<CaseSpecies> species;
  std::vector<CaseCollision> collisions;
  std::vector<std::string> warnings;           ///< of what may not mean what it seems to
  std::string tables;                          ///< the units and the tables, as standard TOML
  std::map<std::string, std::string> meaning;  ///< each value of the tables, by its path
  std::map<std::string, int> lines;            ///< of each key and entry that the file gives, by its path
};

/// `file` is for messages, and `flag_names` are the keys allowed at the top level. Throws
/// ttkin::InvalidInput.
PlasmaCase read_plasma_case(std::string_view bytes, const std::string& file,
                            const std::vector<std::string>& flag_names);

/// Standard UTF-8 TOML that reads back with the same tables, and with these flags in place of the case's.
inline std::string format_plasma_case(const PlasmaCase& plasma, const std::vector<CaseEntry>& flags) {
  return format_case_file(flags) + plasma.tables;
}

/// The path of a value in which the tables differ, as species[2].mass, or nothing. Spelling, the order of
/// keys, written-out defaults and constants that no table uses make no difference.
std::optional<std::string> table_difference(const PlasmaCase& a, const PlasmaCase& b);

inline bool have_same_tables(const PlasmaCase& a, const PlasmaCase& b) { return !table_difference(a, b); }

}  // namespace driver
