#pragma once

#include <ttkin/fields/ampere.hpp>
#include <ttkin/fields/poisson.hpp>

#include <memory>
#include <string>

namespace ttkin {

/// The electrons' own field, which adds −E to the force.
enum class Field {
  none,
  ampere,  ///< ∂ₜE = −J, from a first field by Gauss's law; one dimension
  poisson  ///< Gauss's law at every stage; 1, 2 or 3 dimensions
};

inline std::string to_string(Field field) {
  switch (field) {
    case Field::none: return "none";
    case Field::ampere: return "ampere";
    case Field::poisson: return "poisson";
  }
  return "unknown";
}

namespace detail {

inline std::unique_ptr<FieldSolver> make_field_solver(Field field, const Partition& partition) {
  if (field == Field::ampere) return std::make_unique<AmpereField>(partition);
  if (field == Field::poisson) return std::make_unique<PoissonField>(partition);
  return std::make_unique<FieldSolver>();
}

}  // namespace detail
}  // namespace ttkin
