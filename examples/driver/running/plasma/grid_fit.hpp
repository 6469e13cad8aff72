#pragma once

#include "driver/reading/text/text_file.hpp"
#include "driver/running/plasma/case_samples.hpp"

// Whether a species' velocity grid finds a Maxwellian of the case at all.

namespace driver {

/// Where a Maxwellian comes from.
struct Emitter {
  const char* name;
  int line;
  const Formula& temperature;
  const FormulaVector& velocity;
};

inline Emitter as_emitter(const CaseMaxwellian& maxwellian, const char* name) {
  return {name, maxwellian.line, maxwellian.temperature[0], maxwellian.velocity};
}

inline std::string point_in(const PlasmaCase& plasma, const Variables& at) {
  std::string words = "at ";
  for (std::size_t d = 0; d < plasma.axes.size(); ++d)
    words += ttkin::detail::text("xyz"[d], " = ", at[d], ", ");
  return ttkin::detail::text(words, "t = ", at.t);
}

/// The integral of a Gaussian of density 1, as the grid sees it.
inline double share_on_grid(const ttkin::Species& kind, const ttkin::Gaussian& gas) {
  double share = 1;
  for (int d = 0; d < 3; ++d) {
    const ttkin::VelocityAxis& axis = kind.velocity.axis(d);
    share *= ttkin::gaussian(axis, gas.velocity[d], gas.temperature[d] / kind.mass).sum() * axis.spacing();
  }
  return share;
}

/// The defaults that may be to blame, as a remedy to try first. A thermal speed is out of place if it is
/// wider than the grid or narrower than its spacing.
inline std::string defaults_to_blame(const CaseSpecies& given, const ttkin::Species& kind,
                                     const ttkin::Gaussian& gas, const Emitter& emitter) {
  bool lies_outside = false, has_wrong_width = false;
  for (int d = 0; d < 3; ++d) {
    const ttkin::VelocityAxis& axis = kind.velocity.axis(d);
    const double speed = std::sqrt(gas.temperature[d] / kind.mass);
    lies_outside = lies_outside || gas.velocity[d] < axis.min || gas.velocity[d] > axis.max;
    has_wrong_width = has_wrong_width || speed < axis.spacing() / 2 || speed > (axis.max - axis.min) / 4;
  }
  std::string words;
  const auto blame = [&](const std::string& owner, const char* key, const char* value) {
    words +=
        ttkin::detail::text(owner, " has the default ", key, ", ", value, ", so give it a ", key, ", or ");
  };
  if (has_wrong_width && emitter.temperature.origin().is_default) blame(emitter.name, "temperature", "1");
  if (has_wrong_width && given.mass.is_default) blame(kind.name, "mass", "1");
  if (lies_outside && emitter.velocity[0].origin().is_default) blame(emitter.name, "velocity", "0");
  return words;
}

/// A grid that is only a poor fit draws the library's warnings.
inline void check_fit(const PlasmaCase& plasma, const CaseSpecies& given, const ttkin::Species& kind,
                      const ttkin::Gaussian& gas, const Emitter& emitter, const Variables& at) {
  if (gas.density == 0) return;
  const double share = share_on_grid(kind, gas);
  if (share > 0.1 && share < 10) return;
  const ttkin::Vector3& u = gas.velocity;
  Place{plasma.file, emitter.line}.refuse(
      "the grid of ", kind.name, " misses this Maxwellian ", point_in(plasma, at), ", and finds ", share,
      " times its density; ", defaults_to_blame(given, kind, gas, emitter),
      "give a grid that reaches 5 thermal speeds from the velocity (", u[0], ", ", u[1], ", ", u[2],
      "), with a point for each thermal speed, sqrt(T/m) = ",
      std::sqrt(gas.temperature.minCoeff() / kind.mass));
}

}  // namespace driver
