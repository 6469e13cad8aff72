#include "driver/running/plasma/case_samples.hpp"

namespace driver {
namespace {

double not_negative(const Formula& formula, const Variables& at) {
  const double value = formula(at);
  if (value < 0) formula.refuse(value, at, "give a formula that is nowhere negative");
  return value;
}

double temperature_of(const Formula& formula, double density, const Variables& at) {
  const double value = formula(at);
  if (value <= 0 && density > 0)
    formula.refuse(value, at, "give a formula that is above zero wherever there is gas");
  return std::max(value, 0.0);
}

}  // namespace

ttkin::Vector3 sample(const FormulaVector& vector, const Variables& at) {
  return {vector[0](at), vector[1](at), vector[2](at)};
}

ttkin::Gaussian sample(const CaseMaxwellian& maxwellian, const Variables& at) {
  ttkin::Gaussian gas{not_negative(maxwellian.density, at), sample(maxwellian.velocity, at)};
  for (int d = 0; d < 3; ++d) gas.temperature[d] = temperature_of(maxwellian.temperature[d], gas.density, at);
  return gas;
}

ttkin::Primitives sample_prescribed(const CaseMaxwellian& maxwellian, const Variables& at) {
  const double density = not_negative(maxwellian.density, at);
  return {density, sample(maxwellian.velocity, at), temperature_of(maxwellian.temperature[0], density, at)};
}

ttkin::Primitives sample(const CaseBoundary& side, int axis, const Variables& at) {
  if (side.kind.value == ttkin::Boundary::Kind::pressure) {
    const double temperature = temperature_of(side.temperature, 1, at);
    return {not_negative(side.pressure, at) / temperature, ttkin::Vector3::Zero(), temperature};
  }
  const double density = not_negative(side.density, at);
  const ttkin::Vector3 velocity = sample(side.velocity, at);
  if (side.kind.value == ttkin::Boundary::Kind::diffuse && velocity[axis] != 0)
    side.velocity[axis].refuse(velocity[axis], at, "a wall moves only along itself, so give 0");
  return {density, velocity, temperature_of(side.temperature, density, at)};
}

double sample_accommodation(const CaseBoundary& side, const Variables& at) {
  const double share = side.accommodation(at);
  if (share < 0 || share > 1)
    side.accommodation.refuse(share, at, "give a formula that stays between 0 and 1");
  return share;
}

double sample_frequency(const CaseCollision& collision, const ttkin::LocalState& here) {
  Variables at = variables_at(here.position, here.time);
  at.n = here.gas.density;
  at.T = here.gas.temperature;
  at.n2 = here.partner.density;
  at.T2 = here.partner.temperature;
  return not_negative(collision.frequency, at);
}

}  // namespace driver
