#pragma once

#include <ttkin/integrators/options.hpp>
#include <ttkin/solver/options.hpp>
#include <ttkin/solver/setup/field_setup.hpp>
#include <ttkin/solver/setup/refusal.hpp>

namespace ttkin::detail {

/// `has_temperature` is false for diffusion and the like, which need no moments of f.
inline void check_velocities(const SpaceGrid& space, const VelocityGrid& velocity, Ranks rank,
                             double rank_tolerance, bool has_temperature) {
  for (int d = 0; d < 3; ++d) {
    const VelocityAxis& v = velocity.axis(d);
    require_option("grid.points", !has_temperature || v.size >= 3, "a velocity axis has ", v.size,
                   " points, too few for a density, a velocity and a temperature; give 3 or more");
    for (const Boundary& side : {space.axis(d).lower, space.axis(d).upper}) {
      require_option("grid.min", !may_reflect(side) || v.min == -v.max, "a ", to_string(side.kind()),
                     " wall ", side.accommodation() ? "with an accommodation " : "", "mirrors velocity ",
                     d + 1, ", whose axis [", v.min, ", ", v.max, "] is not symmetric; give min = -max");
    }
  }
  check_option("rank", [&] {
    require_rank_tolerance(rank_tolerance);
    require_ranks(rank);
    if (rank_tolerance == 0) require_attainable(rank, velocity.sizes());  // a cap may be out of reach
  });
}

/// Of a Simulation's or a Plasma's options.
template <class Options>
void check_stepping(const SpaceGrid& space, const Options& o) {
  require_non_negative("dt", o.dt);
  require_non_negative("cfl", o.cfl);
  for (const double time : o.step_ends) require_finite("a time in step_ends", time);
  require(o.threads >= 0 && o.threads <= 4096, "threads is ", o.threads, "; give 1 to 4096, or 0 for all");
  require(o.dt > 0 || space.cell_count() > 1,
          "dt is 0, and a single cell has no Courant number to choose it by; give dt");
}

inline void check_options(const SpaceGrid& space, const VelocityGrid& velocity, const SimulationOptions& o) {
  require_non_negative("eta", o.eta);
  const FieldSetup field = basic_field(o.field);
  require(!(o.background && o.diffusivity), "both a background and a diffusivity are set; give one");
  require(!(is_linear(o) && o.conservative),
          "diffusion and collisions with a background do not conserve energy; turn conservative off");
  if (o.background) require_physical(*o.background);
  for (int d = 0; d < space.dimensions(); ++d) {
    const SpaceAxis& axis = space.axis(d);
    require(axis.is_periodic() || !field.traits[FieldTraits::acts],
            "an electric field needs periodic boundaries, and axis ", "xyz"[d],
            " has others; make it periodic, use no field and an external force, or use Plasma or the "
            "simulate driver");
    for (const Boundary& side : {axis.lower, axis.upper}) {
      require(!side.potential() && side.electrode() == Electrode::held && !rule_of(side).is_sheath,
              "a boundary of axis ", "xyz"[d], " has a potential or a sheath; use Plasma");
      require(!side.is_open_to_light(), "a boundary of axis ", "xyz"[d],
              " is open to light; use Plasma with the maxwell field");
    }
  }
  field.check(space);
  check_stepping(space, o);
  check_velocities(space, velocity, o.rank, o.rank_tolerance, !is_linear(o));
}

}  // namespace ttkin::detail
