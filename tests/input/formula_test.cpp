#include "driver/reading/formula/formula.hpp"

#include <array>
#include <cmath>
#include <functional>
#include <locale>
#include <random>
#include <thread>

#include "driver/reading/text/limits.hpp"
#include "support/catch.hpp"

using namespace driver;

namespace {

Formula formula_of(const std::string& text,
                   const std::vector<std::string>& variables = {"x", "y", "z", "t", "n", "T"}) {
  return {text, {{"k", 0.5}, {"K", -2}, {"e", 3}, {"width", 4}}, {"c.toml", 7, "density", variables}};
}

}  // namespace

TEST_CASE("Formulas mean what they do on paper", "[input]") {
  const std::vector<std::pair<std::string, double>> cases{
      {"x + 10*y + 100*z + 1e3*t + 1e4*n + 1e5*T", 765432},
      {"pi", std::acos(-1.0)},
      {"0.1", 0.1},
      {"-x^2", -4},
      {"K^2", 4},
      {"2^3^2", 512},
      {"2^-x", 0.25},
      {"2^-1*4", 2},
      {"1 - -x", 3},
      {"12/x/y", 2},
      {"k*K", -1},
      {"2e-1*e-1", 2e-1 * 3 - 1},
      {"1.0D-3 + .5 + 5.", 1e-3 + .5 + 5.},
      {"\u22122**x \u00D7\u00A03e\u22120", -12},
      {"2\u00B7\u03C0 \u2265 6", 1},
      {"SQRT (\n width )", 2},
      {"x < 1 ? 10 : x < 3 ? 20 : 30", 20},
      {"1 < x && x <= 2 || y == 0", 1},
      {"(x > 1) != (y > 5)", 1},
      {"0.5 && 1", 1},
      {"(x - 1.9999999999) * 0.1", (2 - 1.9999999999) * 0.1},
      {"log(x) - ln(x) + log(y)", std::log(3.0)},
      {"log10(1000) + floor(-k) + pow(x, 3) + mod(-1, y)", 12},
      {"erf(0) + erfc(0) + atan2(0, 1) + sign(K)", 0},
      {"max(1, y, x) + min(x < 1, y < 4)", 3}};
  for (const auto& [text, value] : cases) {
    CAPTURE(text);
    const Variables at{2, 3, 4, 5, 6, 7};
    CHECK(formula_of(text)(at) == value);
    const Interval bounds = formula_of(text).bounds(region_at(at)).value;
    CHECK((bounds.low == value && bounds.high == value));
  }
}

TEST_CASE("A formula knows its variables", "[input]") {
  CHECK(formula_of("2*pi/k").is_constant());
  const Formula formula = formula_of("n / T^1.5");
  CHECK((formula.uses(Variable::n) && formula.uses(Variable::T)));
  CHECK_FALSE((formula.is_constant() || formula.uses(Variable::t)));
}

TEST_CASE("A bad formula is refused with its cause", "[input]") {
  const std::vector<std::array<std::string, 2>> cases{
      {" ", "it is empty"},
      {"1 +", "ends too early"},
      {"1 + * 2", "lacks an operand"},
      {"()", "lacks an operand"},
      {"(1", "( is not closed"},
      {"1)", ") has no ("},
      {"0,5", "decimal point"},
      {"sin((0,5))", "decimal point"},
      {"sin(0,5)", "sin has too many arguments"},
      {"pow(2)", "pow has too few arguments"},
      {"max()", "max has too few arguments"},
      {"x = 1", "= would assign"},
      {"x < = 1", "= would assign"},
      {"0 < x < 1", "chains comparisons"},
      {"x ? 1", "do not pair up"},
      {"max(x ? 1, 2 : 3)", "do not pair up"},
      {"x : 1", "do not pair up"},
      {"2x", "missing between '2' and 'x'"},
      {"1 000", "missing between '1' and '000'"},
      {"k(x)", "k is not a function"},
      {"sin", "sin is a function"},
      {"rnd()", "no function 'rnd'"},
      {"sqr(x)", "the nearest is sqrt"},
      {"widht", "nearest name is width"},
      {"Pi", "nearest name is pi"},
      {"_pi", "'_pi' is unknown"},
      {"y", "cannot depend on y, as [space] has no such axis; it may use x and t"},
      {"T", "cannot depend on T;"},
      {"1.2.3", "'1.2.3' is not a number"},
      {"1e999", "range of a double"},
      {"x % 2", "cannot be read from '% 2'"},
      {"1/0", "is inf;"},
      {"max(1, sqrt(-1))", "is not a number;"},
      {std::string(max_formula_bytes + 1, '1'), "longer than the limit of 4000"},
      {std::string(max_formula_depth + 1, '('), "deeper than the limit of 64"}};
  for (const auto& [text, cause] : cases) {
    CHECK_THROWS_WITH(formula_of(text, {"x", "t"}), contains("c.toml, line 7: density ") && contains(cause));
  }
}

TEST_CASE("Formulas at the limits work", "[input]") {
  std::string sum = "1", choices;
  while (sum.size() + 2 <= max_formula_bytes) sum += "+1";
  while (choices.size() + 5 <= max_formula_bytes) choices += "0?1:";
  CHECK(formula_of(sum)({}) == 2000);
  CHECK(formula_of(choices + "2")({}) == 2);
  CHECK(formula_of(std::string(max_formula_depth, '(') + "1" + std::string(max_formula_depth, ')'))({}) == 1);
}

TEST_CASE("A bad value is refused with its point", "[input]") {
  const Formula formula = formula_of("1/x", {"x", "t"});
  CHECK(formula({2}) == 0.5);
  CHECK_THROWS_WITH(formula({0, 0, 0, 1.5}),
                    contains("c.toml, line 7: density = '1/x' is inf at x = 0, t = 1.5;"));
  CHECK_THROWS_WITH(formula.refuse(-0.5, {-2}, "mend it"), contains("is -0.5 at x = -2, t = 0; mend it"));
}

TEST_CASE("mod is exact, and has the sign of its second argument", "[input]") {
  const Formula mod = formula_of("mod(x, y)");
  CHECK(mod({1e17, 3}) == 1);
  CHECK(mod({-1e17, 3}) == 2);
  CHECK(mod({7, -3}) == -2);
  for (const double a : {1.0, 0.5, -0.3, -1e-300, 1e300}) {
    CHECK((mod({a, 0.1}) >= 0 && mod({a, 0.1}) < 0.1));
    CHECK((mod({-a, -0.1}) <= 0 && mod({-a, -0.1}) > -0.1));
  }
  CHECK_THROWS_WITH(mod({1, 0}), contains("not a number"));
}

TEST_CASE("A comma that may be a decimal mark draws a warning", "[input]") {
  for (const char* text : {"max(0.2, 0,5)", "min(0,5*x, y)", "1 + max(x, sin(y), 0,5e-3)"}) {
    CHECK_THAT(formula_of(text).comma_warning().value_or(""), contains("line 7") && contains("mean 0.5"));
  }
  for (const char* text : {"max(0,1-x)", "pow(2,3)", "max(0.2, 0, 5)", "max(x,0,y)", "max(1,0.5,x)",
                           "max(x, y, min(0,5))", "max(x, k,5)"}) {
    CAPTURE(text);
    CHECK_FALSE(formula_of(text).comma_warning());
  }
}

TEST_CASE("A condition that is not a number is noticed if the value rests on it", "[input]") {
  const auto is_noticed = [](const char* text) {
    const Formula formula = formula_of(text);
    formula({-1});
    return formula.undecided_at().has_value();
  };
  for (const char* text :
       {"log(x) < 0 ? 1 : 2", "sqrt(x) ? 1 : 2", "2*(x^0.5 >= 1)", "sqrt(x) != 1", "0/y == 1",
        "x < 0 && acos(2*x)", "x > 0 || log(x) > 1", "sqrt(-1) > 0", "y*log(y) < 0", "mod(x, y) < 1"}) {
    CAPTURE(text);
    CHECK(is_noticed(text));
  }
  for (const char* text : {"x > 0 && log(x) < 0", "log(x) < 0 || x <= 0", "x > 0 ? (log(x) < 0) : 2",
                           "(x > 0)*(log(x) < 0)", "1/y > 1", "x > 0 ? sqrt(x) : 0", "x^2 > 0"}) {
    CAPTURE(text);
    CHECK_FALSE(is_noticed(text));
  }
}

TEST_CASE("Bounds hold the values of every function, and its slope", "[input]") {
  std::vector<std::string> texts{"x*t - t/x",   "t^3 - t^2",   "t^-2",           "2^t",
                                 "x^t",         "-t^0.5",      "t < x ? t : -x", "t >= x || t == 1 && x != 2",
                                 "mod(t, 0.7)", "mod(t, -0.7)"};
  for (const auto& [name, function] : reading::formula_functions())
    texts.push_back(name +
                    (std::holds_alternative<reading::Unary>(function.value) ? "(x*t)" : "(t, x + t/3)"));
  std::mt19937_64 random(7);
  const auto between = [&](const Interval& range) {
    return range.low + range.width() * std::generate_canonical<double, 53>(random);
  };
  for (const std::string& text : texts) {
    const Formula formula = formula_of(text);
    int compared = 0, wrong = 0;
    for (int trial = 0; trial < 2000; ++trial) {
      Region region;
      for (Interval* range : {&region.x, &region.t}) {
        const double low = between({-3, 3});
        *range = {low, low + std::pow(10, between({-3, 1}))};
      }
      const Bounds bounds = formula.bounds(region);
      const Variables first{between(region.x), 0, 0, between(region.t)},
          second{first.x, 0, 0, between(region.t)};
      const double a = formula.unchecked(first), b = formula.unchecked(second),
                   slack = 1e-12 * (1 + std::abs(a));
      if (!std::isfinite(a) || !std::isfinite(b)) continue;
      ++compared;
      wrong += !bounds.value.meets({a - slack, a + slack});
      if (!bounds.everywhere.jump && !bounds.travelling.jump)
        wrong += std::abs(a - b) > bounds.slope * std::abs(first.t - second.t) + slack;
    }
    CAPTURE(text);
    CHECK(compared > 100);
    CHECK(wrong == 0);
  }
}

TEST_CASE("Formulas ignore the locale", "[input]") {
  struct Commas : std::numpunct<char> {
    char do_decimal_point() const override { return ','; }
    char do_thousands_sep() const override { return '.'; }
    std::string do_grouping() const override { return "\3"; }
  };
  const std::locale before = std::locale::global(std::locale(std::locale::classic(), new Commas));
  CHECK(formula_of("max(1.250,x)")({}) == 1.25);
  std::locale::global(before);
}

TEST_CASE("Threads share a formula", "[input]") {
  const std::function<double(const Variables&)> function = formula_of("x < 0 ? 0 : 2*x + max(t, 0)");
  std::array<int, 16> wrong{};
  std::array<std::thread, 16> threads;
  for (std::size_t i = 0; i < threads.size(); ++i) {
    threads[i] = std::thread([&, i] {
      for (int step = 0; step < 50000; ++step) {
        const Variables at{static_cast<double>(i), 0, 0, static_cast<double>(step)};
        wrong[i] += function(at) != 2 * at.x + at.t;
      }
    });
  }
  for (std::thread& thread : threads) thread.join();
  CHECK(wrong == std::array<int, 16>{});
}
