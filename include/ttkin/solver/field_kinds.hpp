#pragma once

#include <ttkin/fields/ampere.hpp>
#include <ttkin/fields/maxwell.hpp>
#include <ttkin/fields/poisson.hpp>

#include <memory>
#include <string>

namespace ttkin {

/// The particles' own field. In a Simulation they are electrons, and it adds −E to the force.
enum class Field {
  none,
  ampere,   ///< ∂ₜE = −J, from a first field by Gauss's law; one dimension
  poisson,  ///< Gauss's law at every stage; 1, 2 or 3 dimensions
  maxwell   ///< E and B by Maxwell's equations, for a Plasma; 1, 2 or 3 dimensions
};

inline std::string to_string(Field field) {
  switch (field) {
    case Field::none: return "none";
    case Field::ampere: return "ampere";
    case Field::poisson: return "poisson";
    case Field::maxwell: return "maxwell";
  }
  return "unknown";
}

namespace detail {

struct FieldSetup {
  Field kind = Field::none;
  double epsilon0 = 1, light_speed = 1;
  std::function<Vector3(const Vector3&, double)> external_magnetic{};
  VectorOfPosition first_electric{}, first_magnetic{};
};

inline std::unique_ptr<FieldSolver> make_field_solver(const FieldSetup& field, const Partition& partition) {
  if (field.kind == Field::ampere) return std::make_unique<AmpereField>(partition, field.epsilon0);
  if (field.kind == Field::poisson) return std::make_unique<PoissonField>(partition, field.epsilon0);
  if (field.kind == Field::maxwell) {
    return std::make_unique<MaxwellField>(partition, field.epsilon0, field.light_speed, field.first_electric,
                                          field.first_magnetic);
  }
  return std::make_unique<FieldSolver>();
}

}  // namespace detail
}  // namespace ttkin
