#include "driver/reading/toml/case_file.hpp"

#include <array>
#include <cmath>
#include <cstring>
#include <random>

#include "driver/reading/text/text_file.hpp"
#include "input/encode.hpp"
#include "support/catch.hpp"

using namespace driver;

namespace {

std::vector<CaseEntry> parse(const std::string& bytes) { return parse_case_file(bytes, "c.toml"); }

std::string flags(const std::string& bytes) {
  std::string all;
  for (const CaseEntry& entry : parse(bytes)) {
    all += std::to_string(entry.line) + ":" + entry.key + "=" + entry.value + " ";
  }
  return all;
}

std::string written_and_read(const std::string& key, const std::string& value) {
  return parse(format_case_file({{key, value, 0}})).at(0).value;
}

}  // namespace

TEST_CASE("A case file gives flags in its own order", "[input]") {
  const std::string file = "# Landau\nT_END = 20.0\nrank = [5, # R1\n 3,]\nquiet = true\n\"dt\" = 1.0D-3\n";
  const std::string expected = "2:t-end=20 3:rank=5,3 5:quiet=true 6:dt=0.001 ";
  CHECK(flags(file) == expected);
  CHECK(flags(as_windows_unicode(file)) == expected);
  CHECK(flags("\xEF\xBB\xBF" + file + "# Temp\xE9rature") == expected);
  CHECK(parse("").empty());
}

TEST_CASE("Values come back as they would be typed after a flag", "[input]") {
  const std::vector<std::array<std::string, 2>> cases{{".5", "0.5"},
                                                      {"+5.", "5"},
                                                      {"010", "10"},
                                                      {"1e5", "100000"},
                                                      {"1_000", "1000"},
                                                      {"0x10", "16"},
                                                      {"-0.0", "-0"},
                                                      {"9007199254740993", "9007199254740993"},
                                                      {"\xC2\xA0\xE2\x88\x92.25", "-0.25"},
                                                      {"[1d0, 2D1]", "1,20"},
                                                      {"True", "true"},
                                                      {".FALSE.", "false"},
                                                      {"\"1.0D-3 # [a]\" # remark", "1.0D-3 # [a]"},
                                                      {R"('C:\new\')", R"(C:\new\)"},
                                                      {R"("a\"b")", R"(a"b)"},
                                                      {R"("it's\\")", R"(it's\)"}};
  for (const auto& [typed, value] : cases) CHECK(parse("key = " + typed).at(0).value == value);
}

TEST_CASE("A bad case file is refused with its line, value and remedy", "[input]") {
  const std::vector<std::array<std::string, 3>> cases{
      {"dt = 0,5", "dt is '0,5'", "decimal point"},
      {"rank = 5,3", "rank is '5,3'", "[5, 3]"},
      {"[grid]", "grid is a table", "no [table]"},
      {"grid.nx = 4", "grid is a table", "flat"},
      {"grid = {nx = 4}", "grid is a table", "flat"},
      {"rank = [[5], 3]", "'[[5], 3]'", "flat"},
      {"rank = [5, 3\nnx = 4", "list of rank", "lacks a comma or its ]"},
      {"rank = []", "rank is '[]'", "give a value"},
      {"T_End = 2", "'T_End' repeats t-end of line 1", "keep one"},
      {"nx: 4", "'nx: 4'", "key = value"},
      {"nx =", "nx lacks a value", "give one"},
      {"dt = inf", "dt is 'inf'", "finite number"},
      {"nx = 1__0", "'nx = 1__0'", "write a number"},
      {"scheme = split", "scheme is 'split'", "quotes"},
      {"scheme = 'a' 'b'", "''b'' follows", "per line"},
      {"output = 007", "output is '007'", "put it in \"quotes\""},
      {"output = [1]", "output is '[1]'", "one text"},
      {"output = \"runs", "'\"runs' with no closing quote", "add it"},
      {R"(output = "runs\new")", "control character", "single quotes"},
      {R"(output = "C:\Users")", R"(C:\Users)", "single quotes"},
      {"output = \"caf\xE9\"", "code page", "UTF-8"}};
  for (const auto& [line, fault, remedy] : cases) {
    CHECK_THROWS_WITH(parse("t-end = 1\n" + line),
                      contains("c.toml, line 2: ") && contains(fault) && contains(remedy));
  }
}

// The first made toml++ 3.3 reach an "unreachable" branch under the fuzz target's sanitizers.
TEST_CASE("Non-ASCII letters in odd places are read safely", "[input]") {
  CHECK(parse("a = \"\"\"x\\\n \xC3\xA9\"\"\"").at(0).value == "x\xC3\xA9");
  CHECK_THROWS_WITH(parse("\xC3\xA9 = 1"), contains("not a key"));
  CHECK_THROWS_WITH(parse("a = 1\xC3\xA9"), contains("finite number"));
}

TEST_CASE("A written case file is natural TOML", "[input]") {
  CHECK(format_case_file({{"nx", "64", 0},
                          {"dt", "0.001", 0},
                          {"rank", "5,3", 0},
                          {"quiet", "false", 0},
                          {"scheme", "split", 0},
                          {"output", "1e3", 0}}) ==
        "nx = 64\ndt = 0.001\nrank = [5, 3]\nquiet = false\nscheme = \"split\"\noutput = \"1e3\"\n");
}

TEST_CASE("Writing keeps values that only look like TOML's", "[input]") {
  for (const char* key : {"output", "profile", "restart", "driver"}) {
    for (const char* value : {"007", "1e3", "1.50", "1.0,2"}) CHECK(written_and_read(key, value) == value);
  }
  for (const char* value : {"", "010", "-0", "1d3", "5,", "inf", "True", "18446744073709551615",
                            "\xEF\xBF\xBD", "a\xEF\xBB\xBF"}) {
    CHECK(written_and_read("key", value) == value);
  }
  CHECK_THROWS_WITH(format_case_file({{"output", "caf\xE9", 0}}), contains("use UTF-8"));
  CHECK_THROWS_WITH(format_case_file({{"output", "a\nb", 0}}), contains("control characters"));
}

TEST_CASE("Random numbers and paths survive writing and reading", "[input]") {
  const std::array pieces{"\"", "'", "\\", "#", "=", ",", "[", " ", "0", "1", "e", "n", ".", "\xC3\xA9"};
  std::mt19937_64 random(4);
  for (int trial = 0; trial < 1000; ++trial) {
    const auto bits = random();
    double number;
    std::memcpy(&number, &bits, sizeof number);
    if (std::isfinite(number)) REQUIRE(parse_number(written_and_read("dt", format_number(number))) == number);

    std::string path;
    for (auto length = random() % 8; length > 0; --length) path += pieces[random() % pieces.size()];
    REQUIRE(written_and_read("output", path) == path);
  }
}
