// Species that take no steps, as partners in collisions and as charges.

#include "support/quasineutral.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

namespace {

const SpaceGrid kOneCell = SpaceGrid::periodic(1, 1);

Species fixed(const std::string& name, double mass, const Primitives& gas) {
  return uniform(SpeciesModel::fixed, name, mass, 0, gas);
}

}  // namespace

TEST_CASE("A gas relaxes on fixed species, which take up what it loses", "[fixed]") {
  const Scheme scheme = GENERATE(Scheme::split2, Scheme::ars2, Scheme::ars3, Scheme::rk4);
  // The second frequency is the fixed species' own, so the gas has 3 · 2 · 0.05 of it.
  PlasmaOptions options = plasma_options(
      scheme, 0.01,
      {{"gas", "a", CollisionOperator::dougherty, 1}, {"b", "gas", CollisionOperator::dougherty, 0.05}});
  options.collisions[0].frequency_factor = [](const LocalState& here) {
    return here.partner.density / here.partner.temperature;
  };
  Plasma<> plasma(
      kOneCell,
      {fixed("a", 2, {0.7, {0, 0, 0}, 0.5}), species("gas", 1, 0, 3), fixed("b", 3, {2, {0, 0, 0}, 0.5})},
      options);
  plasma.set_maxwellian([](std::size_t s, const Vector3&) {
    CHECK(s == 1);
    return Primitives{1, {0.5, 0, 0}, 1};
  });
  const Moments before = plasma.totals(1);
  plasma.advance_to(1);
  const double lost = 0.5 * -std::expm1(-1.7);
  CHECK_THAT(plasma.taken_up_by(0).momentum[0], WithinRel(lost * 1.4 / 1.7, 1e-3));
  CHECK_THAT(plasma.taken_up_by(2).momentum[0], WithinRel(lost * 0.3 / 1.7, 1e-3));
  const Moments after = plasma.totals(1) + plasma.taken_up_by(0) + plasma.taken_up_by(2);
  CHECK_THAT(after.energy, WithinRel(before.energy, 1e-12));
  CHECK_THAT(after.momentum[0], WithinRel(before.momentum[0], 1e-12));
  CHECK(std::abs(plasma.energy_imbalance()) < 1e-12);
  CHECK(plasma.primitives(0)[0].temperature == 0.5);
  CHECK_THAT(plasma.scales(1).mean_free_path,
             WithinRel(std::sqrt(plasma.primitives(1)[0].temperature) / 1.7, 0.01));
}

TEST_CASE("Coulomb collisions with a fixed species are those with a very dense one", "[fixed]") {
  const double mass = GENERATE(0.05, 1.0, 30.0);
  const Primitives partner{1e6, {0.1 / std::sqrt(mass), 0, 0}, 0.8};
  const auto after = [&](const Species& other) {
    Plasma<> plasma(kOneCell, {species("gas", 1, 0, 6, 32, 6.5), other},
                    plasma_options(Scheme::ars2, 0.25, {{"gas", "other", CollisionOperator::coulomb, 1e-6}}));
    plasma.set_maxwellian([&](std::size_t s, const Vector3&) {
      return s == 0 ? Primitives{1, {0, 0.1, 0}, 1.2} : partner;
    });
    plasma.advance_to(0.5);
    const Primitives gas = plasma.primitives(0)[0];
    return Vector3(gas.velocity[0], gas.velocity[1] - 0.1, gas.temperature - 1.2);
  };
  const Vector3 ratios =
      after(fixed("other", mass, partner)).cwiseQuotient(after(species("other", mass, 0, 2, 32, 6)));
  CAPTURE(mass, ratios);
  CHECK((ratios.array() - 1).abs().maxCoeff() < 0.1);
}

TEST_CASE("A fixed charge counts with every field, also if it varies", "[fixed]") {
  const auto field_with = [](Field field) {
    PlasmaOptions options = with_field(field, 1);
    options.light_speed = 8;
    const Species ions = Species::prescribed(
        SpeciesModel::fixed, "i", 1836, 1,
        [](const Vector3& x, double t) { return Primitives{1 + 0.2 * std::sin(t) * std::cos(x[0])}; });
    Plasma<> plasma(SpaceGrid::periodic(2 * kPi, 24), {ions, along_x("e", 1, -1, 1, 6, 32)}, options);
    plasma.set_maxwellian([](std::size_t, const Vector3&) { return Primitives{}; });
    plasma.advance_to(1);
    CHECK(std::abs(plasma.energy_imbalance()) < 1e-5);
    const double charge = density_mode(plasma, 0, [](const Vector3& x) { return std::cos(x[0]); }) -
                          density_mode(plasma, 1, [](const Vector3& x) { return std::cos(x[0]); });
    CHECK_THAT(plasma.electric_field()[5][0],
               WithinRel(2 * charge * std::sin(plasma.space().position(5)[0]), 1e-3));
    return plasma.totals(1).energy;
  };
  const double energy = field_with(Field::poisson);
  for (const Field field : {Field::ampere, Field::maxwell, Field::quasineutral})
    CHECK_THAT(field_with(field), WithinRel(energy, 1e-5));
}

TEST_CASE("The Coulomb logarithm has the formulary's values", "[fixed]") {
  const Species electrons{"e", VelocityGrid::cube(1, 4), si::me, -si::e},
      protons{"p", VelocityGrid::cube(1, 4), si::mp, si::e};
  const auto at = [](const Species& a, const Species& b, double electronvolts) {
    const Primitives gas{1e20, {0, 0, 0}, electronvolts * si::eV};
    return si::coulomb_logarithm(a, b)({{0, 0, 0}, 0, gas, gas});
  };
  CHECK_THAT(at(electrons, protons, 100), WithinAbs(12.487, 1e-3));
  CHECK_THAT(at(protons, electrons, 1), WithinAbs(6.882, 1e-3));
  CHECK_THAT(at(electrons, electrons, 100), WithinAbs(12.487, 1e-3));
  CHECK_THAT(at(protons, protons, 100), WithinAbs(13.443, 1e-3));
}

TEST_CASE("Prescribed species that cannot work are refused", "[fixed]") {
  const SpaceGrid space = SpaceGrid::periodic(1, 4);
  const Species gas = species("gas", 1, 1, 1, 16);
  CHECK_REFUSED("no species is kinetic", Plasma<>(space, {fixed("a", 1, {})}));
  CHECK_REFUSED("use the poisson or the quasineutral field", Plasma<>(space, {gas, boltzmann_electrons()}));
  PlasmaOptions options = quasineutral();
  options.collisions = {{"gas", "e"}};
  CHECK_REFUSED("cannot take up", Plasma<>(space, {gas, boltzmann_electrons()}, options));
  Plasma<> alike(space, {species("gas", 1, -1, 1, 16), boltzmann_electrons()}, quasineutral());
  CHECK_BREAKS_DOWN("opposite sign",
                    alike.set_maxwellian([](std::size_t, const Vector3&) { return Primitives{}; }));
  Plasma<> cold(space, {gas, fixed("a", 1, {1, {0, 0, 0}, -2})});
  cold.set_maxwellian([](std::size_t, const Vector3&) { return Primitives{}; });
  CHECK_REFUSED("the temperature is -2", cold.primitives(1));
  CHECK_REFUSED("has no f", cold.distribution(1, 0));
}
