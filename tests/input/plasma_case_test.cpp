#include "input/encode.hpp"
#include "input/plasma_cases.hpp"
#include "support/catch.hpp"

using namespace driver;

namespace {

std::string full_case_with(const std::string& old, const std::string& replacement) {
  std::string text = full_plasma_case;
  return text.replace(text.find(old), old.size(), replacement);
}

}  // namespace

TEST_CASE("A plasma case gives its values, defaults and lines", "[input]") {
  const PlasmaCase plasma = plasma_of(full_plasma_case);
  CHECK(format_case_file(plasma.flags) == "t-end = 8\nrank = [5, 3]\nquiet = true\n");
  CHECK(plasma.flags[1].line == 2);

  REQUIRE(plasma.axes.size() == 2);
  const CaseAxis& x = plasma.axes[0];
  CHECK((x.min.value == -1 && x.max.value == 4 && x.cells.value == 3 && x.line == 9));
  const CaseSides walls = x.sides.value_or(CaseSides{});
  CHECK(walls.lower.kind.value == ttkin::Boundary::Kind::absorbing);
  CHECK((walls.lower.potential({}) == 0 && walls.upper.potential({0, 2, 0, 3}) == 6));
  CHECK((plasma.axes[1].min.value == 0 && !plasma.axes[1].sides));
  CHECK((plasma.field.solver.value == ttkin::Field::poisson && plasma.field.epsilon0.value == 0.001));
  CHECK(plasma.field.external_e[0].uses(Variable::t));

  const CaseSpecies& electrons = plasma.species.at(0);
  CHECK((electrons.mass.value == 1 && electrons.mass.line == 15 && electrons.charge.line == 17));
  CHECK((electrons.grid.min[2].value == -6 && electrons.grid.points[1].value == 16 && !electrons.rank));
  CHECK(electrons.maxwellians.at(0).density({2}) == 2);
  CHECK(electrons.maxwellians.at(0).temperature[2]({}) == 2);
  CHECK(electrons.maxwellians.at(1).density({}) == 1);
  CHECK(electrons.maxwellians.at(1).temperature[2].origin().line == 20);
  CHECK(electrons.sources.at(0).temperature[0]({}) == 1);
  CHECK(electrons.sides[0].value_or(CaseSides{}).upper.kind.value == ttkin::Boundary::Kind::specular);

  const CaseSpecies& ions = plasma.species.at(1);
  CHECK((ions.maxwellians.empty() && ions.charge.value == 0 && ions.acceleration[1]({2}) == -2));
  CHECK((ions.rank && ions.rank->value == std::array<long, 2>{2, 2}));
  CHECK(ions.sides[0].value_or(CaseSides{}).lower.density({}) == 3);

  CHECK(plasma.collisions.at(0).between.value == std::array<std::size_t, 2>{1, 0});
  CHECK(plasma.collisions.at(0).frequency({0, 0, 0, 0, 8, 2}) == 2);
  CHECK(plasma.collisions.at(1).prandtl.value == 0.7);
  CHECK(plasma_of(full_case_with("prandtl = 0.7", "")).collisions.at(1).prandtl.value == 2.0 / 3);
}

TEST_CASE("A plasma case may be saved and typed in other ways", "[input]") {
  const PlasmaCase plasma = plasma_of(full_plasma_case);
  const std::vector<std::string> others{
      as_windows_unicode(full_plasma_case),
      "\xEF\xBB\xBF" + full_plasma_case + "# Temp\xE9rature",
      full_case_with("t-end", "T_END"),
      full_case_with("true", "True"),
      full_case_with("[5, \"1 + 2\"]", "'5,3'"),
      full_case_with("[constants]", "[ Constants ] # remark"),
      full_case_with("external-E", "\"External_e\""),
      full_case_with("0.001", "1.0D-3"),
      full_case_with("\"poisson\"", "'Poisson'"),
      full_case_with("charge = -1", "charge\u00A0= \u22121.\r\nmass = '2*k'"),
      full_case_with("[[species]]", "[[SPECIES]]"),
      full_case_with("\"1 + k*x\"", "\"\"\"\n1 +\n 0.5\\\n   0*x\"\"\""),
      full_case_with("\"1 + k*x\"", "'''1+k\n*x'''"),
      full_case_with("\"absorbing\"", "{ kind = 'absorbing', potential = 0 }"),
      full_case_with("y = { max = 1, cells = 4 }", "y.max = 1\nY . Cells = 4"),
      full_case_with("y = { max = 1, cells = 4 }", "[space.y]\nmax = 1\ncells = 4"),
      full_case_with("y = { max = 1, cells = 4 }", "y = {\n max = 1, # remark\n cells = 4,\n}"),
      full_case_with("source = [{ density = 0.1 }]", "source = { density = .1 }"),
      full_case_with("source = [{ density = 0.1 }]", "[species.source]\ndensity = 0.1"),
      full_case_with("source = [{ density = 0.1 }]", "[[species.source]]\ndensity = 0.1"),
      full_case_with("rank = 2", "rank = [2, 2.0]"),
      full_case_with(
          "x = { lower = { kind = \"inflow\", density = 3 }, upper = { kind = \"diffuse\", "
          "velocity = [0, 1, 0] } }",
          "lower = { kind = 'inflow', density = 3 }\nupper.kind = 'diffuse'\nupper.velocity = [0,1,0]")};
  for (const std::string& other : others) {
    CAPTURE(other);
    const PlasmaCase read = plasma_of(other);
    CHECK(have_same_tables(plasma, read));
    CHECK(format_case_file(read.flags) == format_case_file(plasma.flags));
    CHECK(have_same_tables(plasma, plasma_of(format_plasma_case(read, {}))));
  }
}

TEST_CASE("A written plasma case is natural TOML with the new flags", "[input]") {
  const PlasmaCase plasma = plasma_of(
      "dt = 1\nFIELD.external_e = [1d0, 't', 0]\n[[species]]\nname = 'a'\nmaxwellian = {}\n"
      "[species.grid]\npoints = 8\nmax = .5");
  CHECK(format_plasma_case(plasma, {{"t-end", "2", 0}}) ==
        "t-end = 2\n\n[field]\nexternal-E = [1, \"t\", 0]\n\n[[species]]\nname = \"a\"\nmaxwellian = {}\n"
        "grid = { points = 8, max = 0.5 }\n");
}

TEST_CASE("Two plasma cases differ by what their tables mean", "[input]") {
  const PlasmaCase plasma = plasma_of(full_plasma_case);
  const std::vector<std::array<std::string, 3>> changes{
      {"2*L", "3*L", ""},
      {"T_e = 2", "T_e = 2\nunused = 1", ""},
      {"T_e = 2", "T_e = 3", "species[1].maxwellian[1].temperature[1]"},
      {"k*x", "k*y", "species[1].maxwellian[1].density"},
      {"mass = 25", "mass = 25.000000000000004", "species[2].mass"},
      {"\"absorbing\"", "\"outflow\"", "space.x.lower.kind"},
      {"rank = 2", "", "species[2].rank.1"},
      {"[\"He+\", \"e-\"]", "[\"e-\", \"He+\"]", "collisions[1].between[1]"}};
  for (const auto& [old, replacement, path] : changes) {
    const PlasmaCase other = plasma_of(full_case_with(old, replacement));
    CHECK(table_difference(plasma, other).value_or("") == path);
    CHECK(table_difference(other, plasma).value_or("") == path);
  }
}

TEST_CASE("A bad plasma case is refused with its line and cause", "[input]") {
  struct Mistake {
    std::string old, replacement;
    int line;
    std::string cause;
  };
  const std::string deep = "nest deeper than the limit of 16";
  const std::vector<Mistake> mistakes{
      {"t-end", "tend", 1, "unknown key 'tend'; the nearest is t-end"},
      {"2*L", "2*t", 1, "it must be constant"},
      {"\"2*L\"", "0,5", 1, "decimal point"},
      {"\"2*L\"", "2*L", 1, "a formula in straight \"quotes\""},
      {"[5, \"1 + 2\"]", "[]", 2, "give a value"},
      {"[5, \"1 + 2\"]", "[[5]]", 2, "entry 1 of rank is '[5]'"},
      {"quiet = true", "output = 007", 3, "without quotes"},
      {"quiet = true", "output = \"runs\\new\"", 3, "control character"},
      {"quiet = true", "T_End = 1", 3, "'T_End' repeats t-end of line 1"},
      {"k = 0.5", "L = 1", 6, "give each key and table once"},
      {"quiet = true", "quiet = " + std::string(100000, '['), 3, deep},
      {"quiet = true", "a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a = 1", 3, deep},
      {"k = 0.5", "k = 'L'", 5, "depends on itself, by 'L -> k -> L'"},
      {"k = 0.5", "k = 0", 5, "L = '2/k' is inf"},
      {"k = 0.5", "k = true", 6, "k is 'true'; give a number"},
      {"T_e = 2", "T = 2", 7, "T is a variable"},
      {"T_e = 2", "exp = 2", 7, "exp is a function"},
      {"T_e = 2", "pi = 3", 7, "pi is built in"},
      {"T_e = 2", "T-e = 2", 7, "'T-e' cannot name a constant"},
      {"T_e = 2", "t-end = 2", 7, "move it above the first table"},
      {"T_e = 2", "\u03BD = 2", 7, "is not a key"},
      {"T_e = 2", "t_e = 2", 19, "'T_e' is unknown (the nearest name is t_e)"},
      {"[space]", "[space", 8, "lacks its ]"},
      {"[space]", "[[space]]", 8, "give one table"},
      {"min = -1, max = \"L\"", "min = 4, max = \"L\"", 9, "min is 4 and max is 4"},
      {"min = -1", "min = -1,5", 9, "decimal point"},
      {"0.3/0.1", "5/2", 9, "cells = '5/2' is 2.5; give a whole number"},
      {"lower = \"absorbing\",", "", 9, "there is no lower"},
      {"\"absorbing\"", "'wall'", 9, "lower is 'wall'; give \"outflow\""},
      {"\"absorbing\"", "'periodic'", 9, "leave out lower and upper"},
      {"kind = \"specular\",", "", 9, "upper lacks kind"},
      {"potential", "temperature", 9, "only a diffuse wall or an inflow"},
      {"y*t", "z", 9, "cannot depend on z"},
      {"y = {", "z = {", 10, "has z without y"},
      {"cells = 4 }", "cells = 4, lower = 'outflow' }", 10, "there is no upper"},
      {"cells = 4 }", "cells = 4", 10, "the table of y lacks a comma or its }"},
      {"max = 1, cells = 4", "max = '\u22121 + 2',\n\n cells = 1e30", 12, "give a whole number from 1 to"},
      {"max = 1, cells = 4", "max = '''\n1\n''', cels = 4", 12, "'cels' in y; the nearest is cells"},
      {"epsilon0 = 0.001", "epsilon0 = 0", 13, "above zero"},
      {"epsilon0 = 0.001", "dt = 1", 13, "move it above the first table"},
      {"[\"sin(t)\", 0, 0]", "1", 14, "external-E is '1'; give a list of three"},
      {"sin(t)", "sin(t", 14, "entry 1 of external-E is 'sin(t'"},
      {"name = \"e-\"", "", 15, "species lacks name"},
      {"name = \"e-\"", "name = '''e", 16, "no closing '''"},
      {"max = 6, points = [32, 16, 8]", "min = -6", 18, "grid lacks max"},
      {"max = 6", "max = -6", 18, "min is 6 by default and max is -6"},
      {"[32, 16, 8]", "[32, 16]", 18, "one value, or a list of three"},
      {"k*x", "k*n", 19, "cannot depend on n"},
      {"[1, 2, 3]", "[1, 0, 3]", 20, "entry 2 of temperature is 0"},
      {"temperature = [", "temp = [", 20, "the nearest is temperature"},
      {"density = 0.1", "density = -0.1", 21, "density is -0.1; give zero or more"},
      {"name = \"He+\"", "name = 'E-'", 23, "line 16 already has 'e-'"},
      {"mass = 25", "mass = 0", 24, "mass is 0; give a number above zero"},
      {"mass = 25", "mass = 'x'", 24, "it must be constant"},
      {"rank = 2", "rank = [1, 2, 3]", 25, "one rank, or a list of two"},
      {"rank = 2", "lower = 'outflow'", 28, "keep one form"},
      {"rank = 2", "y.lower = 'outflow'", 25, "y is periodic"},
      {"rank = 2", "z.lower = 'outflow'", 25, "[space] has no z"},
      {"\"inflow\"", "'diffuse'", 28, "only an inflow has a density"},
      {"density = 3", "potential = 3", 28, "move it to the boundary in [space]"},
      {"[\"He+\", \"e-\"]", "['He', 'e-']", 30, "no species has that name; the nearest is He+"},
      {"[\"He+\", \"e-\"]", "'e-'", 30, "a list of two names"},
      {"frequency = \"n / T^2\"", "", 29, "collisions lacks frequency"},
      {"frequency = 1", "frequency = -1", 36, "zero or more"},
      {"\"shakhov\"", "'bgk'", 37, "only the operator \"shakhov\""}};
  for (const Mistake& mistake : mistakes) {
    CHECK_THROWS_WITH(
        plasma_of(full_case_with(mistake.old, mistake.replacement)),
        contains("c.toml, line " + std::to_string(mistake.line) + ": ") && contains(mistake.cause));
  }
  CHECK_THROWS_WITH(plasma_of(""), contains("line 1: the case lacks species"));
  CHECK_THROWS_WITH(plasma_of("[species]\n[species]"), contains("line 2: ") && contains("[[species]]"));
}

TEST_CASE("A user's constant wins over a name that the format has", "[input]") {
  const auto with_constant = [](const std::string& constant, const std::string& old, const std::string& use) {
    std::string text = full_case_with(old, use);
    return plasma_of(text.replace(text.find("T_e = 2"), 0, constant + "\n"));
  };
  const Variables at{0, 0, 0, 0, 1, 1, 6, 2};
  CHECK(with_constant("", "n / T^2", "n2/T2").collisions.at(0).frequency(at) == 3);
  CHECK(with_constant("T2 = 3", "n / T^2", "n2/T2").collisions.at(0).frequency(at) == 2);

  using Electrode = ttkin::Boundary::Electrode;
  const auto wall = [&](const std::string& constant, const std::string& potential) {
    return with_constant(constant, "y*t", potential).axes.at(0).sides.value_or(CaseSides{}).upper;
  };
  CHECK(wall("", "Floating").electrode == Electrode::floating);
  CHECK(wall("", "no_field").electrode == Electrode::no_field);
  CHECK(wall("floating = 4", "floating").potential({}) == 4);
  CHECK(wall("no = 4\nfield = 1", "no-field").potential({}) == 3);
}

TEST_CASE("A case in SI has its constants, and keeps its units", "[input]") {
  const std::string gas =
      "[[species]]\nname = 'a'\nmass = 'mp'\ncharge = 'e'\ngrid = { max = 1, points = 4 }\n"
      "maxwellian = { density = 1, temperature = 'eV' }\n";
  const PlasmaCase plasma = plasma_of("Units = 'si'\n" + gas);
  CHECK(plasma.flags.empty());
  CHECK(
      (plasma.species.at(0).charge.value == 1.602176634e-19 && plasma.field.light_speed.value == 299792458));
  CHECK(std::abs(plasma.field.epsilon0.value * plasma.constants.at("mu0") * 299792458 * 299792458 - 1) <
        1e-10);
  CHECK(plasma_of(format_plasma_case(plasma, {{"t-end", "2", 0}})).is_si);

  const std::string own = "[constants]\neps0 = '2*e'\ne = 3\nmp = 1\neV = 1\n";
  CHECK(plasma_of("units = 'SI'\n" + own + gas).field.epsilon0.value == 6);
  CHECK(table_difference(plasma_of("units = 'SI'\n" + own + gas), plasma_of(own + gas)).value_or("") ==
        "units");
}

TEST_CASE("A plasma case keeps to its limits", "[input]") {
  const auto repeated = [](int count, const auto& line) {
    std::string text;
    for (int i = 0; i < count; ++i) text += line(std::to_string(i), std::to_string(i + 1));
    return text;
  };
  const auto species = [](const std::string& i, const std::string&) {
    return "[[species]]\nname = 's" + i + "'\ngrid = { max = 1, points = 4 }\nmaxwellian = {}\n";
  };
  const auto link = [](const std::string& i, const std::string& next) {
    return "c" + i + " = '1 + c" + next + "'\n";
  };
  const auto source = [](const std::string&, const std::string&) { return "[[species.source]]\n"; };
  const auto zero = [](const std::string&, const std::string&) { return "0,"; };
  const std::string gas = repeated(1, species);

  CHECK(plasma_of(repeated(64, species)).species.size() == 64);
  CHECK_THROWS_WITH(plasma_of(repeated(65, species)), contains("line 257: there are more species"));
  CHECK(plasma_of(gas + "[constants]\nc999 = 0\n" + repeated(999, link)).constants.at("c0") == 999);
  CHECK_THROWS_WITH(plasma_of(gas + "[constants]\n" + repeated(1001, link)),
                    contains("line 5: there are 1001"));
  CHECK_THROWS_WITH(plasma_of(gas + repeated(257, source)), contains("line 5: the list of source is longer"));
  CHECK_THROWS_WITH(plasma_of("rank = [" + repeated(257, zero)),
                    contains("line 1: the list of rank is longer"));
  CHECK_THROWS_WITH(plasma_of(gas + std::string(max_case_file_bytes, '#')),
                    contains("larger than the limit"));
}
