#include <ttkin/parallel/exact_sum.hpp>

#include "support/random.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

namespace {

double exact_sum_of(const std::vector<double>& values) {
  detail::ExactSum sum;
  for (const double value : values) sum.add(value);
  return sum.total({});
}

}  // namespace

TEST_CASE("An exact sum loses nothing to cancellation, at any size", "[sums]") {
  using Limits = std::numeric_limits<double>;
  Random random(70);
  for (const double rest : {0.0, 1.0, -0.1, Limits::denorm_min(), -Limits::min(), Limits::max(), 3.7e-200}) {
    std::vector<double> values{rest};
    for (int i = 0; i < 200; ++i) {
      const double value = std::ldexp(random.uniform(), static_cast<int>(random.between(0, 2090)) - 1070);
      values.insert(values.begin() + random.between(0, i), value);
      values.insert(values.begin() + random.between(0, i), -value);
    }
    CHECK(exact_sum_of(values) == rest);
  }
}

TEST_CASE("An exact sum agrees with whole numbers, and tells of NaN", "[sums]") {
  Random random(71);
  std::vector<double> values;
  Index wanted = 0;
  for (int i = 0; i < 1000; ++i) {
    const Index value = random.between(0, 2000000) - 1200000;
    wanted += value;
    values.push_back(std::ldexp(static_cast<double>(value), -17));
  }
  CHECK(exact_sum_of(values) == std::ldexp(static_cast<double>(wanted), -17));
  CHECK(std::isnan(exact_sum_of({1, kNan})));
  CHECK(std::isnan(exact_sum_of({kInfinity, -kInfinity})));
}
