// Real walls, openings, open sides for light and steady states, as a program asks for them.

#include "support/plasmas.hpp"
#include "support/throws.hpp"

using namespace ttkin;
using namespace support;

TEST_CASE("A gas comes to rest at the pressure of its opening", "[sides]") {
  const SpaceGrid space(
      {SpaceAxis{0, 1, 4, Boundary::pressure(1.4, 1), Boundary::diffuse(1).accommodating(0.5)}});
  Simulation<> run(space, VelocityGrid::cube(6, 14), options_for(Scheme::ars2, {2, 2}, 2, 0.02));
  run.set_maxwellian([](const Vector3&) { return Primitives{}; });
  CHECK_REFUSED("between 0 and 1", run.check_steady(0));
  CHECK_FALSE(run.advance_to_steady(1e-3, 1));
  CHECK(run.has_reached(1));
  CHECK(run.advance_to_steady(1e-3, 200));
  CHECK(run.time() < 100);
  for (const Primitives& gas : run.primitives()) CHECK(gas.density == Approx(1.4).epsilon(2e-3));
}

TEST_CASE("A steady beam crosses the box with its own power", "[sides][maxwell]") {
  const auto beam = [](const Vector3&, double time) { return Vector3(0, 0, 2 * std::tanh(time * time)); };
  const Boundary open = Boundary::specular().open_to_light();
  PlasmaOptions options = plasma_options(Scheme::ars2, 0);
  options.field = Field::maxwell;
  options.light_speed = 8;
  options.epsilon0 = 0.5;
  const std::vector gas{species("gas", 1, 0, 1, 12, 6)};
  const SpaceGrid space({SpaceAxis{0, 8, 8, open, open.open_to_light(beam)}});
  Plasma<> plasma(space, gas, options);
  plasma.set_maxwellian([](std::size_t, const Vector3&) { return Primitives{}; });
  CHECK(plasma.advance_to_steady(1e-4, 100));
  for (const Vector3& magnetic : plasma.magnetic_field()) CHECK(magnetic[1] == Approx(0.25).epsilon(2e-4));
  const double left = plasma.light_through(0, Side::lower).left;
  plasma.advance_to(plasma.time() + 1);
  CHECK(plasma.light_through(0, Side::lower).left - left == Approx(8 * 0.5 * 4).epsilon(2e-4));

  CHECK_REFUSED("periodic", Boundary::periodic().open_to_light());
  CHECK_REFUSED("use Plasma", Simulation<>(space, VelocityGrid::cube(6, 12)));
  const Boundary askew = open.open_to_light([](const Vector3&, double) { return Vector3(1, 0, 0); });
  Plasma<> refused(SpaceGrid({SpaceAxis{0, 8, 8, askew, open}}), gas, options);
  refused.set_maxwellian([](std::size_t, const Vector3&) { return Primitives{}; });
  CHECK_REFUSED("in which direction the wave travels", refused.step());
}
