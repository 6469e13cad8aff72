#include "driver/reading/profile/profile_table.hpp"

#include <algorithm>
#include <cstdio>
#include <random>

#include "driver/reading/text/text_file.hpp"
#include "input/encode.hpp"
#include "support/catch.hpp"

using namespace driver;

namespace {

using Values = std::vector<std::array<double, 6>>;

std::vector<ProfileRow> rows_of(const std::string& bytes) { return parse_profile(bytes, "p.csv"); }

Values values(const std::string& bytes) {
  Values all;
  for (const ProfileRow& row : rows_of(bytes)) {
    const auto& u = row.velocity;
    all.push_back({row.x.value(), row.density, u[0], u[1], u[2], row.temperature});
  }
  return all;
}

std::string table_at(const std::vector<double>& positions, const char* format = "%.17g") {
  std::string table = "x,density,u1,temperature\n";
  for (const double x : positions) {
    char text[40];
    std::snprintf(text, sizeof text, format, x);
    table += std::string(text) + ",1,0,1\n";
  }
  return table;
}

}  // namespace

TEST_CASE("A moments.csv is a profile", "[input]") {
  CHECK(values("x,density,u1,u2,u3,temperature,p11,p12,p13,p22,p23,p33,q1,q2,q3,negative_part\n"
               "0.5,1,2,3,4,5,0,0,0,0,0,0,0,0,0,nan\n") == Values{{0.5, 1, 2, 3, 4, 5}});
}

TEST_CASE("A profile needs only density, u1 and temperature", "[input]") {
  const auto rows = rows_of("density,u1,temperature,q2,E2,vth\n\n2,3,4,9,9,9");
  REQUIRE(rows.size() == 1);
  CHECK_FALSE(rows[0].x);
  CHECK(rows[0].velocity == std::array<double, 3>{3, 0, 0});
  CHECK(rows[0].line == 3);
}

TEST_CASE("Profiles as people save them give the same rows", "[input]") {
  const std::string rows = "0.5,1.125,-1,2\n1.5,1,0,3\n";
  const std::string clean = "x,density,u1,temperature\n" + rows;
  const std::vector<std::string> forms{
      as_windows_unicode(clean),
      "Initial density and temperature\nTemp\xE9rature,,\n64\n\n" + clean,
      "# x density u1 u2 u3 temperature\n" + clean,
      "x,density,u1,temperature\n# temperature,density,u1,x\n" + rows,
      "X (m), Density [1/m3], U_1, TEMPERATURE\n" + rows,
      "sep=;\nx;density;u1;temperature;;\n0,5;1,125;-1;2;;\n;;;;;\n1,5;1;0;3;;\n",
      "# x density u1 temperature\n  5.0D-1   1.125  -1  2\n% remark\n  1.5\t1  0  +3\n",
      "\ttemperature\tu1\tdensity\tx\n0\t2\t-1\t1.125\t0.5\n1\t3\t0\t1\t1.5\n",
      "note,\"x\",density,u1,temperature\n\"a, \"\"b\"\"\",\"0,5\",\"1,125\",-1,2\n,\"1,5\",1,0,3\n"};
  for (const std::string& form : forms) {
    CAPTURE(form);
    CHECK(values(form) == Values{{0.5, 1.125, -1, 0, 0, 2}, {1.5, 1, 0, 0, 0, 3}});
  }
}

TEST_CASE("A bad profile is refused with its line, value and remedy", "[input]") {
  const std::string header = "density,u1,temperature\n";
  const std::vector<std::array<std::string, 3>> cases{
      {"\n", "p.csv is empty", "give a header"},
      {"1,0,1\n", "p.csv has no header", "name the columns"},
      {header, "line 1: no rows", "one row per cell"},
      {"densty,u1,temperature\n1,0,1", "line 1: no column 'density' in 'densty", "name the columns"},
      {"x,y,density,u1,temperature\n0,0,1,0,1", "line 1: there is a column 'y'", "one-dimensional"},
      {"density,u1,U1,temperature\n1,0,0,1", "appears twice", "remove one"},
      {"1,0,1\n" + header + "1,0,1", "line 1: the row '1,0,1'", "move it below"},
      {header + "0,0,1", "p.csv, line 2: density is '0'", "above zero"},
      {header + "1,0,-2", "line 2: temperature is '-2'", "above zero"},
      {header + "1,nan,1", "line 2: u1 is 'nan'", "finite number"},
      {header + "1,,1", "line 2: u1 is empty", "give a number"},
      {header + "1,0,1\n#DIV/0!,0,1", "line 3: the row starts with '#DIV/0!'", "finite number"},
      {header + "1,0,1\n#N/A", "line 3: the row starts with '#N/A'", "finite number"},
      {header + "1,0,1\n#SPILL!,,", "line 3: the row starts with '#SPILL!'", "finite number"},
      {header + "1,0,1\n#WERT!,0", "line 3: the row starts with '#WERT!'", "finite number"},
      {header + "#NV,Err:502,1", "line 2: the row starts with '#NV'", "finite number"},
      {header + "1,#NV,1", "line 2: u1 is '#NV'", "finite number"},
      {header + "1,0,1\n1,0", "line 3: the header in line 1 has 3 columns", "one value per column"},
      {header + "1,5,0,1", "'1,5,0,1' has 4", "decimal points"},
      {header + "1/m3,m/s,eV\n1,0,1", "line 2: the row that begins with '1/m3'", "start it with #"},
      {"density;u1;temperature\n1,250;0;1", "line 2: the comma in '1,250'", "decimal point"},
      {"density;u1;temperature\n1.250;0;1\n1;0,5;1", "line 3: '0,5' has a comma", "'1.250' in line 2"},
      {header + std::string(2 << 20, '1'), "line 2: the line is over 1 MiB", "one row per line"},
      {table_at({0, 1, 1}), "line 4: x is 1 after 1", "increasing"},
      {table_at({0, 1, 3}), "line 4: x is 3", "evenly spaced"},
      {table_at({0.1, 0.2, 0.32, 0.42, 0.52, 0.62, 0.72}), "line 4: x is 0.32", "evenly spaced"},
      {table_at({-1e308, 1e308}), "line 3: x is 1e+308", "evenly spaced"}};
  for (const auto& [table, fault, remedy] : cases) {
    CHECK_THROWS_WITH(rows_of(table), contains(fault) && contains(remedy));
  }
}

TEST_CASE("A row that starts with a spreadsheet's error is refused, in any language", "[input]") {
  const std::string error =
      GENERATE("#SPILL!", "#ERROR!", "#NV", "#WERT!", "########", "##", "#N/A", "#DIV/0!", "#ЗНАЧ!", "#Н/Д",
               "#¡VALOR!", "#¿NOMBRE?", "#NOMBRE?", "#DELING.DOOR.0!", "#NENÍ_K_DISPOZICI", "#GETTING_DATA",
               "#YOK", "#スピル!", "#值!", "#Div/0!");
  const std::string separator = GENERATE(",", ";", "\t", "|", "  ");
  const auto row = [&](const std::string& a, const std::string& b, const std::string& c) {
    return a + separator + b + separator + c + "\n";
  };
  const std::string header = row("density", "u1", "temperature"), good = row("1", "0", "1");
  const auto named = [&](const std::string& line) {
    return contains("line " + line + ": the row starts with '" + error + "'");
  };
  for (const std::string& bad :
       {row(error, "0", "1"), row(error, error, error), row('"' + error + '"', "0", "1")}) {
    CAPTURE(bad);
    CHECK_THROWS_WITH(rows_of(header + good + bad + good), named("3"));
    CHECK_THROWS_WITH(rows_of(bad + header + good), named("1"));
    CHECK_THROWS_WITH(rows_of("\t" + header + "\t" + bad + "\t" + good), named("2"));
    CHECK(rows_of(header + good + "# " + bad).size() == 1);
  }
}

TEST_CASE("An error in a legacy code page, or beside an ignored column, is noticed", "[input]") {
  CHECK_THROWS_WITH(rows_of("density;u1;temperature\n1;0;1\n#\xC7\xCD\xC0\xD7!;0;1"), contains("line 3"));
  CHECK_THROWS_WITH(rows_of("density,a,b,c,u1,temperature\n#NV,p,q,r,0,1"), contains("starts with '#NV'"));
  CHECK_THROWS_WITH(rows_of("note,density,u1,temperature\n#NV,1,0,1"), contains("starts with '#NV'"));
  CHECK(values("note,x,density,u1,temperature\n#N/A,0,1,2,3") == Values{{0, 1, 2, 0, 0, 3}});
}

TEST_CASE("Remarks, units and rows that are commented out are no errors", "[input]") {
  std::string remark = GENERATE("#", "########", "########,,,", "#TODO", "#TODO,,,", "#NOTE!", "#why?,,,",
                                "#NOTE! see 3 runs", "#NX 64", "#### PART 2 ####", "### 2 ###", "#1,1,0,1",
                                "#-.5,1,0,1", "#1E-3,1,0,1", "#−1,1,0,1", "##1,1,0,1", "## 1,1,0,1",
                                "#nan,1,0,1", "#m,1,1,1", "#L,1,1,1", "#CM,1/CM3,CM/S,EV", "#CM,1,CM/S,EV",
                                "#[M],1,1,1", "#-,-,-,-", "##N/A,1,0,1", "%NV,1,0,1", "\"#a, b\",,,");
  std::string header = GENERATE("x,density,u1,temperature\n", "#X,DENSITY,U1,TEMPERATURE\n");
  std::string row = "0,1,2,3\n";
  const char separator = GENERATE(',', ';', '\t', ' ');
  for (std::string* text : {&remark, &header, &row}) std::replace(text->begin(), text->end(), ',', separator);
  CAPTURE(remark, header);
  CHECK(values(remark + "\n" + header + remark + "\n" + row + remark) == Values{{0, 1, 2, 0, 0, 3}});
}

TEST_CASE("A misspelt optional column is not dropped", "[input]") {
  const std::string name = GENERATE("uy", "V2", "u22", "2u", "i3", "u4", "velocity_z", "xx", "Position");
  CHECK_THROWS_WITH(rows_of("density,u1,temperature," + name + "\n1,0,1,5"),
                    contains("'" + name + "' would be ignored"));
  CHECK(values("x,density,u1,u2,u3,temperature," + name + "\n0,1,2,3,4,5,6") == Values{{0, 1, 2, 3, 4, 5}});
}

TEST_CASE("Rounded positions pass, but never with a row missing", "[input]") {
  std::mt19937 random(2);
  for (int trial = 0; trial < 200; ++trial) {
    std::vector<double> positions(4 + random() % 60);
    const double spacing = std::uniform_real_distribution(0.05, 1.0)(random);
    const double start = std::uniform_real_distribution(-10.0, 10.0)(random);
    for (std::size_t i = 0; i < positions.size(); ++i)
      positions[i] = start + static_cast<double>(i) * spacing;
    const char* format = std::array{"%.2f", "%.4g", "%.6e", "%.17g"}[random() % 4];
    CAPTURE(trial, format);
    REQUIRE(rows_of(table_at(positions, format)).size() == positions.size());
    positions.erase(positions.begin() + static_cast<std::ptrdiff_t>(1 + random() % (positions.size() - 2)));
    REQUIRE_THROWS_WITH(rows_of(table_at(positions, format)), contains("evenly spaced"));
  }
}

TEST_CASE("Random tables read back exactly in any layout", "[input]") {
  const std::array<std::string, 6> names{"x", "Density", "u1", "U2", "u_3", "temperature"};
  std::mt19937 random(3);
  std::lognormal_distribution<double> size(0, 8);
  for (int trial = 0; trial < 200; ++trial) {
    std::array<std::size_t, 6> order{0, 1, 2, 3, 4, 5};
    std::shuffle(order.begin(), order.end(), random);
    const std::string separator = std::array{",", ", ", ";", "\t", "  "}[random() % 5];
    const bool decimal_comma = separator[0] != ',' && random() % 2 == 0;
    std::string table = random() % 2 == 0 ? "" : "Run 7, density scan\n";
    for (const std::size_t column : order) table += names[column] + separator;
    Values expected(1 + random() % 5);
    double x = -1.5;
    for (auto& row : expected) {
      row = {x++, size(random), -size(random), size(random), -size(random), size(random)};
      table += random() % 4 == 0 ? "\n\n" : "\n";
      for (const std::size_t column : order) table += format_number(row[column]) + separator;
    }
    if (decimal_comma) std::replace(table.begin(), table.end(), '.', ',');
    CAPTURE(table);
    REQUIRE(values(random() % 2 == 0 ? table : as_windows_unicode(table)) == expected);
  }
}
