// Landau's operator, within a species and between two.

#include <ttkin/collisions/coulomb/landau_operator.hpp>

#include "support/coulomb.hpp"
#include "support/random.hpp"
#include "support/stencils.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

namespace {

Plasma<> homogeneous_gas(const Species& gas, const std::vector<Gaussian>& start, double dt,
                         Scheme scheme = Scheme::ars2) {
  return homogeneous({gas}, plasma_options(scheme, dt, {coulomb("gas", "gas")}), {start});
}

/// Of f's positive part.
double entropy(const Plasma<>& run) {
  const Eigen::ArrayXd f = to_full(run.distribution(0, 0)).array().max(1e-300);
  return -(f * f.log()).sum() * run.species()[0].velocity.cell_volume();
}

}  // namespace

TEST_CASE("Landau's operator is the direct double sum", "[coulomb][validation]") {
  // The other grid is offset along v₃, so that no two points are nearer than the kernel resolves.
  const VelocityGrid grid({-3, 3, 6}, {-4, 3, 7}, {-5, 5, 5});
  const double mass = 1.5, other_mass = GENERATE(1.5, 4.0);
  const VelocityGrid other_grid =
      other_mass == mass ? grid : VelocityGrid({-2, 2, 9}, {-2, 3, 6}, {-4, 4, 4});
  const auto f = Random(1).train<double>(grid.sizes(), {3, 2});
  const auto other = Random(2).train<double>(other_grid.sizes(), {2, 3});
  const Primitives gas{1, {0.2, -0.4, 0.1}, 1.3}, other_gas{1, {-0.3, 0, 0.5}, 0.8};

  // m_s Q = γ ∇·∫ U [f_r ∇f_s/m_s − f_s ∇f_r/m_r], with ∇f = g − (v − u) f/θ.
  const VectorXd values = to_full(f), others = to_full(other);
  const VectorXd wanted = divergence(grid, [&](const Sizes& at, const Sides& sides) -> Vector3 {
    const Vector3 v = velocity_at(grid, at);
    const double f_s = values[place_of(grid, at)];
    const Vector3 own = gradient(grid, values, at, sides, &gas) - (v - gas.velocity) / gas.temperature * f_s;
    Vector3 flux = Vector3::Zero();
    for (const Sizes& there : all_points(other_grid)) {
      const Vector3 w = velocity_at(other_grid, there), z = v - w;
      const double f_r = others[place_of(other_grid, there)];
      const Vector3 slope = (gradient(other_grid, others, there, {1, 1, 1}, &other_gas) +
                             gradient(other_grid, others, there, {-1, -1, -1}, &other_gas)) /
                                2 -
                            (w - other_gas.velocity) / other_gas.temperature * f_r;
      const Vector3 x = f_r * own / mass - f_s * slope / other_mass;
      if (!z.isZero()) flux += (z.squaredNorm() * x - z.dot(x) * z) / std::pow(z.norm(), 3);
    }
    return 0.7 / mass * other_grid.cell_volume() * flux;
  });

  detail::LandauOperator<double> landau(grid, mass, other_grid, other_mass);
  landau.coefficients.compute(other, other_gas, detail::LandauCoefficients<double>::Bases::fresh);
  detail::TrainOperator<double> j;
  landau.add_to(j, 0.7, gas, other_gas);
  detail::TermList<double> k;
  k.add(f, 1);
  TensorTrain<double> next;
  detail::BlockSweep<double>().run(padded(f, {6, 5}), k, j, 1e-8, {}, next);
  CHECK(figure(relative_error((to_full(next) - values) / 1e-8, wanted), "Q against the double sum") < 3e-3);
  const Moments rates = moments(from_full(wanted, grid.sizes(), {}), grid);
  CHECK(relative_error(numbers(landau.rates(f, 0.7, gas, other_gas)), numbers(rates)) < 0.01);
}

TEST_CASE("The Gaussians' sum is the kernel to 0.3% on any grid", "[coulomb]") {
  const VelocityGrid grid = VelocityGrid::cube(GENERATE(1e-3, 7.0, 4e6), GENERATE(8, 96, 512));
  std::vector<detail::KernelGaussian> gaussians;
  detail::find_kernel_gaussians(grid, grid, 0, gaussians);
  double worst = 0;
  for (int i = 0; i <= 300; ++i) {
    const double z = grid.axis(0).spacing() * std::pow(std::sqrt(3.0) * double(grid.sizes()[0]), i / 300.);
    double sum = 0;
    for (const auto& [weight, rate] : gaussians) sum += weight * std::exp(-rate * z * z);
    worst = std::max(worst, std::abs(sum * z * z * z - 1));
  }
  CHECK(worst < 3e-3);
}

TEST_CASE("An anisotropic gas starts to relax at the exact rate", "[coulomb][validation]") {
  const auto [along, across] = GENERATE(std::pair{0.4, 1.3}, std::pair{1.6, 0.7});
  const int axis = GENERATE(0, 1, 2);
  Vector3 temperatures = Vector3::Constant(across);
  temperatures[axis] = along;
  auto run = homogeneous_gas(species("gas", 1, 0, 5, sized(64, 96), 7), {{1, {0.3, 0, -0.2}, temperatures}},
                             1e-3, axis == 0 ? Scheme::ars3 : Scheme::ars2);
  const auto excess = [&] {
    const Eigen::Matrix3d p = higher_moments(run.distribution(0, 0), run.species()[0].velocity).pressure;
    return p.trace() - 3 * p(axis, axis);
  };
  const double before = excess();
  run.step();
  const double a = across / along - 1;
  const double arc =
      a > 0 ? std::atan(std::sqrt(a)) / std::sqrt(a) : std::atanh(std::sqrt(-a)) / std::sqrt(-a);
  const double exact = 3 * ((a + 3) * arc - 3) / (a * a * std::sqrt(kPi) * std::pow(along, 1.5));
  CHECK_THAT(figure(std::log(before / excess()) / 1e-3 / exact, "rate over the exact ", exact),
             WithinAbs(1, 0.02));
}

TEST_CASE("Two beams reach their Maxwellian at any step, and gain entropy", "[coulomb][validation]") {
  for (const double dt : sized(std::vector{10.0, 1e8}, std::vector{0.01, 1.0, 10.0, 1e2, 1e4, 1e8})) {
    CAPTURE(dt);
    auto run =
        homogeneous_gas(species("gas", 1, 0, sized(6, 8), sized(32, 48), 9),
                        {{0.6, {1.2, 0.4, 0}, {0.5, 0.5, 0.5}}, {0.4, {-1.5, 0, 0.3}, {0.6, 0.6, 0.6}}}, dt);
    const Moments before = totals(run);
    const auto exact = maxwellian(run.species()[0].velocity, before.primitives());
    const double first = entropy(run);
    double highest = first, fall = 0, negative = 0;
    // Short steps are followed through the first, fast part only.
    const int steps = dt < 10 ? 100 : dt < 100 ? 15 : 6;
    for (int step = 0; step < steps; ++step) {
      run.step();
      fall = std::max(fall, highest - entropy(run));
      highest = std::max(highest, entropy(run));
      negative = std::max(negative, negative_part(run.distribution(0, 0)));
    }
    // No f of these moments has more entropy than their Maxwellian.
    const double most = 1.5 * std::log(2 * kPi * M_E * before.primitives().temperature);
    CHECK(figure(fall / (most - first), "fall of entropy over the whole gain, dt = ", dt) <
          sized(1e-5, 1e-4));
    CHECK(
        (std::abs(figure((entropy(run) - most) / (most - first), "  its last excess")) < sized(1e-8, 2e-6) ||
         dt < 1));
    CHECK(figure(negative, "  largest negative part") < 4e-4);
    CHECK(figure(relative_error(numbers(moments(run.distribution(0, 0), run.species()[0].velocity)),
                                numbers(before)),
                 "  change of the moments") < 1e-12);
    CHECK((figure(norm(run.distribution(0, 0) - exact) / norm(exact), "  distance from the Maxwellian") <
               1e-4 ||
           dt < 1));
  }
}

TEST_CASE("Two temperatures meet at Spitzer's rate, and then stay", "[coulomb][validation]") {
  const double mass = GENERATE(4.0, 1836.0);
  const auto start = [&](double dt) {
    Plasma<> run(SpaceGrid::periodic(1, 1),
                 {species("e", 1, 0, 5, sized(40, 96), 9), species("i", mass, 0, 4, sized(36, 80))},
                 three_pairs(dt));
    run.set_maxwellian([](std::size_t s, const Vector3&) {
      return Primitives{s == 0 ? 2.0 : 1.0, {0, 0, 0}, s == 0 ? 1.5 : 0.6};
    });
    return run;
  };
  const auto temperature = [](const Plasma<>& run, std::size_t s) {
    return run.primitives(s)[0].temperature;
  };
  auto run = start(2e-3 * mass);
  const double before = temperature(run, 0);
  run.step();
  const double exact = -0.9 * 4 * std::sqrt(2 / kPi) / (3 * mass * std::pow(1.5 + 0.6 / mass, 1.5));
  CHECK_THAT(figure((temperature(run, 0) - before) / run.time() / exact,
                    "rate of equilibration over the exact one, mass ratio ", mass),
             WithinAbs(1, 0.03));

  auto stiff = start(1e8);
  const Moments at_first = totals(stiff);
  stiff.advance_to(4e8);
  CHECK(relative_error(numbers(totals(stiff)), numbers(at_first)) < 1e-12);
  for (const std::size_t s : {0, 1}) {
    const auto common =
        maxwellian(stiff.species()[s].velocity, {s == 0 ? 2.0 : 1.0, {0, 0, 0}, s == 0 ? 1.2 : 1.2 / mass});
    CHECK(figure(norm(stiff.distribution(s, 0) - common) / norm(common),
                 "  distance from the common Maxwellian") < 1e-7);
  }
}

TEST_CASE("Temperatures of 1 and 2 meet at the right rate over four steps", "[coulomb][validation]") {
  const double cold = GENERATE(1.0, 2.0);
  const auto rate = [&](double dt, CoulombMethod method, Index points) {
    PlasmaOptions options = three_pairs(dt);
    options.coulomb.method = method;
    auto run = homogeneous(
        {species("e", 1, 0, 5, points, 9), species("i", 9, 0, 5, points, 9)}, options,
        {{{1, {0, 0, 0}, Vector3::Constant(cold)}}, {{1, {0, 0, 0}, Vector3::Constant(3 - cold)}}});
    run.advance_to(4 * dt);
    const double gain = run.primitives(0)[0].temperature - cold, middle = cold + gain / 2;
    return gain / run.time() * 27 * std::pow(middle + (3 - middle) / 9, 1.5) /
           (4 * std::sqrt(2 / kPi) * (3 - 2 * middle));
  };
  const Index points = sized(40, 96);
  CHECK_THAT(figure(rate(0.002, CoulombMethod::automatic, points), "rate over that of Maxwellians"),
             WithinAbs(1, 0.02));
  // The light species soon is no Maxwellian, since its slowest particles gain or lose first.
  CHECK_THAT(figure(rate(0.02, CoulombMethod::automatic, points), "  with ten times the step"),
             WithinRel(figure(rate(0.02, CoulombMethod::grid, sized(80, 256)), "  and on a fine grid"),
                       sized(0.02, 0.01)));
}

TEST_CASE("Far above the collision time, a gas has Braginskii's coefficients", "[coulomb][validation]") {
  const double strength = 5000;  // a step is fifty collision times or more
  Plasma<> run(SpaceGrid::periodic(2 * kPi, sized(8, 16)), {species("gas", 1, 0, 5, 40, 6.5)},
               plasma_options(Scheme::ars2, 0, {coulomb("gas", "gas", strength)}));
  run.set_maxwellian([](std::size_t, const Vector3& x) {
    const double temperature = 1 + 1e-3 * std::sin(x[0]);
    return Primitives{1 / temperature, {0, 1e-3 * std::sin(x[0]), 0}, temperature};
  });
  run.advance_to(sized(0.1, 0.3));
  const HigherMoments m = higher_moments(run.distribution(0, 0), run.species()[0].velocity);
  const double unit = -1e-3 * std::cos(run.space().position(0)[0]) * kCollisionTime / strength;
  CHECK_THAT(figure(m.pressure(0, 1) / unit, "viscosity over nT tau"), WithinRel(0.96, 0.02));
  CHECK_THAT(figure(m.heat_flux[0] / unit, "heat conductivity over nT tau/m"),
             WithinRel(3.95, sized(0.04, 0.02)));
  CHECK(run.warnings().empty());
}

TEST_CASE("Electrons on heavy ions have Spitzer's conductivity", "[coulomb][validation]") {
  const Vector3 field(0, 6e-6, -8e-6);
  PlasmaOptions options = three_pairs(100);
  options.external_electric_field = [&](const Vector3&, double) -> const Vector3& { return field; };
  Plasma<> run(SpaceGrid::periodic(1, 1), {species("e", 1, -1, 6, 40, 6.5), species("i", 1836, 1, 3, 32, 7)},
               options);
  run.set_maxwellian([](std::size_t, const Vector3&) { return Primitives{}; });
  run.advance_to(sized(400, 800));
  const Vector3 current = run.primitives(1)[0].velocity - run.primitives(0)[0].velocity;
  CHECK_THAT(figure(current.dot(field) / field.squaredNorm() / (kCollisionTime / std::sqrt(2.0)),
                    "conductivity over n e^2 tau/m"),
             WithinRel(1.975, 0.02));
}

TEST_CASE("With a field and adaptive ranks, energy is kept and threads change no bit", "[coulomb]") {
  const auto run_on = [](int threads) {
    PlasmaOptions options = three_pairs(0.05, 3);
    options.field = Field::ampere;
    options.threads = threads;
    std::vector<Species> all{species("e", 1, -1, 8, 20, 7), species("i", 9, 1, 8, 20, 7)};
    for (Species& kind : all) kind.rank_tolerance = 1e-4;
    Plasma<> run(SpaceGrid::periodic(10, 4), all, options);
    run.set_maxwellian([](std::size_t s, const Vector3& x) {
      return Primitives{1, {s == 0 ? 0.2 * std::sin(kPi * x[0] / 5) : 0, 0, 0}, 1};
    });
    const double energy = totals(run).energy + run.electric_energy();
    run.advance_to(0.1);
    CHECK_THAT(totals(run).energy + run.electric_energy(), WithinRel(energy, 1e-12));
    return all_values(run, 0);
  };
  CHECK(run_on(1) == run_on(3));
}

TEST_CASE("An iteration that cannot settle ends the run, with its cause", "[coulomb]") {
  PlasmaOptions options = plasma_options(Scheme::ars2, 1, {coulomb("gas", "gas")});
  options.collisions[0].frequency_factor = [calls = 0](const LocalState&) mutable {
    return ++calls % 2 ? 1 : 9;
  };
  Plasma<> run(SpaceGrid::periodic(1, 1), {species("gas", 1, 0, 3, 16, 6)}, options);
  run.set_maxwellian([](std::size_t, const Vector3&) {
    return std::vector<Gaussian>{{1, {0, 0, 0}, {0.7, 1, 1.3}}};
  });
  CHECK_BREAKS_DOWN("Coulomb collisions does not converge", run.step());
}

TEST_CASE("What Coulomb collisions cannot go with is refused", "[coulomb]") {
  const auto make = [](Scheme scheme, std::vector<Collisions> collisions) {
    return Plasma<>(SpaceGrid::periodic(1, 1), {species("e", 1, 0, 2), species("i", 4, 0, 2)},
                    plasma_options(scheme, 1, std::move(collisions)));
  };
  CHECK_REFUSED("use the ars2 scheme", make(Scheme::split2, {coulomb("e", "e")}));
  CHECK_REFUSED("twice as coulomb", make(Scheme::ars2, {coulomb("e", "i"), coulomb("i", "e")}));
}
