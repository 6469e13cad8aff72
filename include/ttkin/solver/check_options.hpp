#pragma once

#include <ttkin/integrators/options.hpp>
#include <ttkin/solver/options.hpp>

namespace ttkin::detail {

inline void check_options(const SpaceGrid& space, const VelocityGrid& velocity, const SimulationOptions& o) {
  require_non_negative("eta", o.eta);
  require_non_negative("dt", o.dt);
  require_non_negative("cfl", o.cfl);
  require_rank_tolerance(o.rank_tolerance);
  require(o.threads >= 0 && o.threads <= 4096, "threads is ", o.threads, "; give 1 to 4096, or 0 for all");
  require_ranks(o.rank);
  if (o.rank_tolerance == 0) require_attainable(o.rank, velocity.sizes());  // a cap may be out of reach
  require(!(o.background && o.diffusivity), "both a background and a diffusivity are set; give one");
  require(!(is_linear(o) && o.conservative),
          "diffusion and collisions with a background do not conserve energy; turn conservative off");
  if (o.background) require_physical(*o.background);
  require(o.field != Field::ampere || space.dimensions() == 1,
          "Ampere's law alone does not keep E a gradient in ", space.dimensions(),
          " dimensions; use the poisson field");
  bool moves = false;
  for (int d = 0; d < 3; ++d) {
    const VelocityAxis& v = velocity.axis(d);
    require(is_linear(o) || v.size >= 3, "a velocity axis has ", v.size,
            " points, too few for a density, a velocity and a temperature; give 3 or more");
    moves = moves || has_transport(space.axis(d));
    for (const Boundary& side : {space.axis(d).lower, space.axis(d).upper}) {
      require(side.kind() != Boundary::Kind::specular || v.min == -v.max, "a specular wall mirrors velocity ",
              d + 1, ", whose axis [", v.min, ", ", v.max, "] is not symmetric; give min = -max");
    }
  }
  require(o.dt > 0 || moves, "dt is 0, and a single cell has no Courant number to choose it by; give dt");
}

}  // namespace ttkin::detail
