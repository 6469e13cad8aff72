#pragma once

#include <string>

namespace ttkin {

/// The particles' own field. In a Simulation they are electrons, and it adds −E to the force.
enum class Field {
  none,
  ampere,       ///< ∂ₜE = −J, from a first field by Gauss's law; one dimension
  poisson,      ///< Gauss's law at every stage; 1, 2 or 3 dimensions
  maxwell,      ///< E and B by Maxwell's equations, for a Plasma; 1, 2 or 3 dimensions
  quasineutral  ///< electrostatic, with steps and cells far above the plasma period and the Debye length; for
                ///< a Plasma
};

/// Its name in flags and files.
inline std::string to_string(Field field) {
  switch (field) {
    case Field::none: return "none";
    case Field::ampere: return "ampere";
    case Field::poisson: return "poisson";
    case Field::maxwell: return "maxwell";
    case Field::quasineutral: return "quasineutral";
  }
  return "unknown";
}

}  // namespace ttkin
