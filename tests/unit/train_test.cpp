#include <ttkin/tt/algebra.hpp>
#include <ttkin/tt/build.hpp>
#include <ttkin/tt/padding.hpp>

#include "support/random.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

namespace {

/// Calls check(f, random) on trains of many shapes, some with ranks above what their sizes can hold.
template <class T, class Check>
void for_random_trains(const Check& check) {
  Random random(20);
  for (int trial = 0; trial < 30; ++trial) {
    const Index most = trial % 3 == 0 ? 3 : 11;
    const Sizes n{random.between(1, most + 8), random.between(1, most), random.between(1, most)};
    const Ranks r{random.between(1, 7), random.between(1, 5)};
    CAPTURE(n, r.r1, r.r2);
    check(random.train<T>(n, r), random);
  }
}

VectorXd unfolding_spectrum(const VectorXd& values, Index rows) {
  return Eigen::JacobiSVD<MatrixXd>(values.reshaped(rows, values.size() / rows)).singularValues();
}

/// Σ σₜ xₜ ⊗ yₜ ⊗ zₜ with orthonormal factors and σₜ = 10⁻ᵗ, for t from 0 to 4.
template <class T>
TensorTrain<T> graded_train() {
  std::vector<SeparableTerm<T>> terms;
  for (int t = 0; t < 5; ++t) {
    const auto wave = [t](int n) -> Vector<T> {
      const VectorXd phase = VectorXd::LinSpaced(n, 0.5, n - 0.5) * (kPi * t / n);
      return phase.array().cos().matrix().normalized().cast<T>();
    };
    terms.push_back({static_cast<T>(std::pow(0.1, t)) * wave(9), wave(7), wave(6)});
  }
  return from_separable(terms);
}

}  // namespace

TEMPLATE_TEST_CASE("Train algebra matches that of the full arrays", "[train]", double, float) {
  using T = TestType;
  for_random_trains<T>([](const TensorTrain<T>& f, Random& random) {
    const TensorTrain<T> g = random.train<T>(f.sizes(), {2, 3});
    const VectorXd x = entries(f);
    const VectorXd y = entries(g);
    const double tolerance = 30 * kEpsilon<T>;
    const auto [n1, n2, n3] = f.sizes();
    CHECK(relative_error(wide(to_full(f)), x) < tolerance);
    CHECK_THAT(f(n1 - 1, n2 / 2, n3 - 1), WithinAbs(x[n1 - 1 + n1 * (n2 / 2 + n2 * (n3 - 1))], tolerance));
    CHECK(relative_error(entries(f + g), x + y) < tolerance);
    CHECK(relative_error(entries(f - 2.5 * g), x - 2.5 * y) < tolerance);
    CHECK_THAT(inner(f, g), WithinAbs(x.dot(y), tolerance * x.norm() * y.norm()));
    CHECK_THAT(norm(f), WithinRel(x.norm(), tolerance));
    CHECK(norm(f - f) < tolerance * x.norm());
  });
}

TEMPLATE_TEST_CASE("Each canonical form holds the same array", "[train]", double, float) {
  using T = TestType;
  for_random_trains<T>([](TensorTrain<T> f, Random&) {
    const VectorXd x = entries(f);
    const double tolerance = 50 * kEpsilon<T>;
    for (const Form form : {Form::I, Form::II, Form::III, Form::IV, Form::V}) {
      const int number = static_cast<int>(form);
      CAPTURE(number);
      const CanonicalForm<T> c = canonical_form(f, form);
      MatrixXd all = identity(1);
      for (int d = 0; d < 3; ++d) {
        const Core<T>& core = c.cores[d];
        if (2 * d < number) CHECK(orthonormality_error(tall(core)) < tolerance);
        if (2 * d > number) CHECK(orthonormality_error(flat(core).transpose()) < tolerance);
        all = product(all, flat(core)).reshaped(all.rows() * core.size(), core.right()).eval();
        if (2 * d + 1 == number) all = product(all, wide(c.bond));
      }
      CHECK(relative_error(all, x) < tolerance);
    }
    for (const int centre : {1, 2, 0, 2, 1, 0}) {
      orthogonalize(f, centre);
      CHECK(f.centre() == centre);
      CHECK(form_error(2 * f, centre) < tolerance);
    }
    CHECK(relative_error(entries(f), x) < 2 * tolerance);

    f.edit_core(2).matrix() *= 2;
    CHECK_THAT(norm(f), WithinRel(2 * x.norm(), 2 * tolerance));
  });
}

TEMPLATE_TEST_CASE("Singular values are those of the unfoldings", "[train]", double, float) {
  for_random_trains<TestType>([](const TensorTrain<TestType>& f, Random&) {
    const auto values = singular_values(f);
    for (const int bond : {0, 1}) {
      const VectorXd wanted = unfolding_spectrum(entries(f), f.sizes()[0] * (bond == 0 ? 1 : f.sizes()[1]));
      REQUIRE(values[bond].size() <= wanted.size());
      VectorXd got = VectorXd::Zero(wanted.size());
      got.head(values[bond].size()) = wide(values[bond]);
      CHECK(relative_error(got, wanted) < 50 * kEpsilon<TestType>);
    }
  });
  CHECK(effective_ranks(graded_train<TestType>()) == Ranks{5, 5});
  CHECK(effective_ranks(1e6 * graded_train<TestType>(), 3e-3) == Ranks{3, 3});
  CHECK(effective_ranks(TensorTrain<TestType>({4, 5, 6}, {2, 3})) == Ranks{1, 1});
}

TEMPLATE_TEST_CASE("Rounding meets its tolerance", "[train]", double, float) {
  using T = TestType;
  for_random_trains<T>([](const TensorTrain<T>& f, Random&) {
    const VectorXd x = entries(f);
    for (const double tolerance : {0.0, 0.2, 0.6}) {
      for (const TensorTrain<T>& cut :
           {rounded(f, {tolerance}), from_full<T>(x.cast<T>(), f.sizes(), {tolerance})}) {
        CHECK(relative_error(entries(cut), x) < tolerance + 100 * kEpsilon<T>);
        CHECK(form_error(cut, 0) < 100 * kEpsilon<T>);
      }
    }
    const RoundingOptions noise{100 * kEpsilon<T>};
    CHECK(rounded(f + f, noise).ranks() == rounded(f, noise).ranks());
  });
}

TEMPLATE_TEST_CASE("Rounding drops the smallest singular values", "[train]", double, float) {
  using T = TestType;
  const auto scale = static_cast<T>(GENERATE(1e-25, 1.0, 1e25));
  const TensorTrain<T> f = scale * graded_train<T>();
  CHECK_THAT(norm(f) / scale, WithinRel(std::sqrt(1.01010101), 1e-6));
  CHECK(rounded(f, {2e-3}).ranks() == Ranks{3, 3});
  CHECK(rounded(f, {5.0}).ranks() == Ranks{1, 1});
  const TensorTrain<T> capped = rounded(f, {0, {2, 4}});
  CHECK(capped.ranks() == Ranks{2, 4});
  CHECK_THAT(relative_error(entries(capped), entries(f)), WithinRel(1e-2, 1e-3));
  CHECK(entries(rounded(0 * f, {})).isZero(0));
}

TEST_CASE("Separable terms add up", "[train]") {
  Random random(21);
  std::vector<SeparableTerm<double>> terms;
  MatrixXd wanted = MatrixXd::Zero(5 * 3 * 4, 1);
  for (int t = 0; t < 4; ++t) {
    terms.push_back({random.matrix(5, 1), random.matrix(3, 1), random.matrix(4, 1)});
    wanted += kronecker(terms[t][2], kronecker(terms[t][1], terms[t][0]));
  }
  CHECK(relative_error(entries(from_separable(terms)), wanted) < 1e-15);
}

TEMPLATE_TEST_CASE("Padding keeps the array and gives orthonormal cores", "[train]", double, float) {
  using T = TestType;
  const Sizes n{9, 4, 7};
  TensorTrain<T> f = Random(22).train<T>(n, {2, 2});
  SECTION("a general train") {}
  SECTION("zero") { f = TensorTrain<T>(n); }
  SECTION("a single entry") {
    f = TensorTrain<T>(n);
    for (int d = 0; d < 3; ++d) f.edit_core(d)(0, d, 0) = 2;
  }
  SECTION("a deficient train") { f = 0.5 * f + 0 * TensorTrain<T>(n) - TensorTrain<T>(n); }
  for (const Ranks ranks : {Ranks{4, 4}, Ranks{4, 6}, Ranks{8, 4}, Ranks{9, 7}}) {
    CAPTURE(ranks.r1, ranks.r2);
    const TensorTrain<T> g = padded(f, ranks);
    CHECK(g.ranks() == ranks);
    CHECK(form_error(g, 0) < 20 * kEpsilon<T>);
    CHECK(relative_error(entries(g), entries(f)) < 20 * kEpsilon<T>);
  }
}

TEST_CASE("Train operations refuse bad input", "[train]") {
  using Train = TensorTrain<double>;
  Random random(23);
  Train f = random.train({4, 2, 6}, {2, 2});
  const Train other = random.train({4, 3, 6}, {2, 2});
  const VectorXd ones = VectorXd::Ones(3);
  CHECK_REFUSED("shape", Train({4, 0, 6}));
  CHECK_REFUSED("shape", Train({4, 2, 6}, {-1, 1}));
  CHECK_REFUSED("memory", Core<double>(1 << 20, 1 << 20, 1 << 20));
  CHECK_REFUSED("do not fit", Train(f.core(0), random.core(3, 2, 2), f.core(2)));
  CHECK_REFUSED("empty", norm(Train()));
  CHECK_REFUSED("outside", f(0, 2, 0));
  CHECK_REFUSED("axis", f.core(3));
  CHECK_REFUSED("axis", orthogonalize(f, -1));
  CHECK_REFUSED("points", f + other);
  CHECK_REFUSED("points", inner(f, other));
  CHECK_REFUSED("tolerance", rounded(f, {kNan}));
  CHECK_REFUSED("rank", rounded(f, {0, {0, 1}}));
  CHECK_REFUSED("threshold", effective_ranks(f, -1));
  CHECK_REFUSED("can hold", padded(f, {5, 3}));
  CHECK_REFUSED("can hold", padded(f, {2, 5}));
  CHECK_REFUSED("round it", padded(f, {1, 2}));
  CHECK_REFUSED("empty", from_separable<double>({}));
  CHECK_REFUSED("entries", from_separable<double>({{ones, ones, ones}, {ones, ones.head(2), ones}}));
  CHECK_REFUSED("NaN", from_separable<double>({{ones, kNan * ones, ones}}));
  CHECK_REFUSED("values", from_full(ones, {2, 2, 1}, {}));
  CHECK_REFUSED("NaN", from_full<double>(kNan * ones, {3, 1, 1}, {}));

  for (int d = 0; d < 3; ++d) {
    CAPTURE(d);
    Train spoilt = f;
    spoilt.edit_core(d)(0, 1, 0) = kNan;
    CHECK_REFUSED("NaN", rounded(spoilt, {}));
    CHECK_REFUSED("NaN", singular_values(spoilt));
    CHECK_REFUSED("NaN", padded(spoilt, {3, 3}));
    CHECK_REFUSED("NaN", padded(spoilt, spoilt.ranks()));
    CHECK_REFUSED("NaN", effective_ranks(spoilt));
    CHECK(std::isnan(norm(spoilt)));
  }
}

TEMPLATE_TEST_CASE("Rounding reports the error that it has made", "[train]", double, float) {
  using T = TestType;
  Random random(72);
  const TensorTrain<T> f(random.core<T>(1, 9, 6), random.core<T>(6, 7, 5), random.core<T>(5, 8, 1));
  const VectorXd full = to_full(f).template cast<double>();
  for (const RoundingOptions& options : {RoundingOptions{0}, {0.3}, {0.1, {2, 3}}, {0, {6, 1}}}) {
    RoundingReport report;
    const VectorXd kept = to_full(rounded(f, options, report)).template cast<double>();
    CHECK(std::abs(report.error - (kept - full).norm() / full.norm()) < 50 * kEpsilon<T>);
    CHECK(report.rank_capped == (options.max_ranks.r2 < 5));
  }
  RoundingReport of_zero{1, true};
  rounded(TensorTrain<T>(f.sizes(), {2, 2}), {0.1}, of_zero);
  CHECK(of_zero.error == 0);
}
