// How Coulomb collisions are taken: by which method, how often, and beside which other operators.

#include <ttkin/collisions/coulomb.hpp>

#include "support/coulomb.hpp"
#include "support/random.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

TEST_CASE("Spherical modes are a rotation of those of the axes", "[coulomb]") {
  const detail::SphericalModes& spherical = detail::RadialTables::shared().spherical;
  detail::Modes modes;
  modes.set_zero(GENERATE(5, 14, 30));
  const VectorXd start = to_full(Random(3).train<double>({18, 18, 18}, {4, 4})).head(modes.values().size());
  modes.values() = start;
  spherical.from_axes(modes);
  CHECK_THAT(modes.norm(), WithinRel(start.norm(), 1e-13));
  CHECK(relative_error(modes.values().eval(), start) > 0.5);
  spherical.to_axes(modes);
  CHECK(relative_error(modes.values().eval(), start) < 1e-13);
}

TEST_CASE("A stage falls back to the grid only for what Hermite's functions do not hold", "[coulomb]") {
  const auto is_spectral = [](Index points, const TensorTrain<double>& f) {
    const auto grid = VelocityGrid::cube(7, points);
    detail::Coulomb<double> model({{grid}, {1}, Flux::chang_cooper}, {{0, 0, {1}}});
    detail::Stages<double> stages(1);
    TensorTrain<double> k = f, result;
    orthogonalize(k);
    stages[0].pose(k, nullptr, moments(k, grid), {}, result);
    model.solve({Vector3::Zero(), 0, 0.01}, stages);
    return model.was_spectral();
  };
  const auto with_beam = [](Index points, const Primitives& beam) {
    return maxwellian(VelocityGrid::cube(7, points), {}) + maxwellian(VelocityGrid::cube(7, points), beam);
  };
  CHECK(is_spectral(32, with_beam(32, {0.3, {1, -1, 0.5}, 0.8})));
  CHECK(!is_spectral(16, with_beam(16, {0.3, {1, -1, 0.5}, 0.8})));
  CHECK(!is_spectral(32, with_beam(32, {1e-3, {0, -5.5, 0}, 0.2})));
}

TEST_CASE("Hermite's functions give what a fine grid gives", "[coulomb][validation]") {
  const double mass = GENERATE(1.0, 9.0), dt = GENERATE(0.3, 3.0);
  const auto changes = [&](CoulombMethod method, Index points) {
    PlasmaOptions options = three_pairs(dt);
    options.scheme = Scheme::imex;
    options.coulomb.method = method;
    auto run = homogeneous({species("e", 1, 0, 7, points), species("i", mass, 0, 4, points)}, options,
                           {{{0.6, {0.8, 0.3, 0}, {0.8, 0.8, 0.8}}, {0.4, {-0.9, 0, 0.2}, {1, 1, 1}}},
                            {{1, {0, 0.1, 0}, {1.4, 1.3, 1.2}}}});
    const auto figures = [&] {
      return Vector3(anisotropy(run), shape_of(run).heat_flux[0], run.primitives(0)[0].velocity[0]);
    };
    const Vector3 before = figures();
    run.step();
    return Vector3(figures() - before);
  };
  const Vector3 ratios =
      changes(CoulombMethod::automatic, 40).cwiseQuotient(changes(CoulombMethod::grid, sized(64, 160)));
  CAPTURE(mass, dt, ratios);
  CHECK(figure((ratios.array() - 1).abs().maxCoeff(), "largest difference, mass ratio ", mass,
               ", dt = ", dt) < sized(0.05, 0.02));
}

TEST_CASE("Weak collisions that are saved up relax as fast", "[coulomb][validation]") {
  const Scheme scheme = GENERATE(Scheme::ars2, Scheme::rk4);
  const auto rates = [&](double interval, int& turns) {
    PlasmaOptions options = three_pairs(0.003);
    options.scheme = interval > 0 ? scheme : Scheme::ars2;
    options.coulomb.interval = interval;
    auto run = homogeneous({species("e", 1, 0, 5), species("i", 9, 0, 3)}, options,
                           {{{1, {0, 0.1, 0}, {1.1, 1, 0.9}}}, {{1, {0, 0, 0}, {1.2, 1.2, 1.2}}}});
    const auto differences = [&] {
      const Primitives e = run.primitives(0)[0], i = run.primitives(1)[0];
      return Vector3(anisotropy(run), e.velocity[1] - i.velocity[1], e.temperature - i.temperature);
    };
    const Vector3 before = differences();
    const Moments at_first = totals(run);
    double last = before[0];
    run.advance_to(sized(0.75, 3.0), [&](const auto&) {
      turns += std::abs(std::exchange(last, anisotropy(run)) - anisotropy(run)) > 1e-6;
    });
    CHECK(relative_error(numbers(totals(run)), numbers(at_first)) < 1e-12);
    return Vector3(before.cwiseQuotient(differences()).array().log());
  };
  int few = 0, all = 0;
  const Vector3 ratios = rates(CoulombOptions{}.interval, few).cwiseQuotient(rates(0, all));
  CHECK(figure((ratios.array() - 1).abs().maxCoeff(), "largest change of a rate, ", to_string(scheme)) <
        0.01);
  CHECK(all == sized(250, 1000));
  CHECK(few < all / sized(5, 10));
}

TEST_CASE("Coulomb collisions add to those of another operator", "[coulomb]") {
  const Collisions other = GENERATE(Collisions{"e", "gas", CollisionOperator::dougherty, 0.3},
                                    Collisions{"e", "e", CollisionOperator::bgk, 0.3});
  const CoulombMethod method = GENERATE(CoulombMethod::automatic, CoulombMethod::grid);
  const auto changes = [&](std::vector<Collisions> pairs, double dt) {
    PlasmaOptions options = plasma_options(Scheme::ars2, dt, std::move(pairs));
    options.coulomb.method = method;
    const Index points = method == CoulombMethod::grid ? 16 : 40;
    auto run = homogeneous({species("e", 1, 0, 4, points, 6), species("gas", 4, 0, 2, points, 6)}, options,
                           {{{1, {0, 0.1, 0}, {1.1, 1, 0.9}}}, {{2, {0, 0, 0}, {1, 1, 1}}}});
    const Moments at_first = totals(run);
    run.step();
    CHECK(relative_error(numbers(totals(run)), numbers(at_first)) < 1e-12);
    return VectorXd{{anisotropy(run) - 0.2, run.primitives(0)[0].velocity[1] - 0.1}};
  };
  const std::vector<Collisions> both{coulomb("e", "e"), other};
  CHECK(relative_error(changes(both, 0.01), (changes({both[0]}, 0.01) + changes({other}, 0.01)).eval()) <
        0.02);
  CHECK_THAT(changes(both, 1e6)[0], WithinAbs(-0.2, 1e-4));
}

TEST_CASE("An interval of collisions that is too long is refused", "[coulomb]") {
  PlasmaOptions options = plasma_options(Scheme::ars2, 1, {coulomb("e", "e")});
  options.coulomb.interval = 2;
  CHECK_REFUSED("is 2 collision times",
                Plasma<>(SpaceGrid::periodic(1, 1), {species("e", 1, 0, 2)}, options));
}
