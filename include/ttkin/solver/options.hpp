#pragma once

#include <ttkin/space/grid.hpp>
#include <ttkin/space/stencil.hpp>
#include <ttkin/velocity/collisions.hpp>

#include <functional>
#include <optional>

namespace ttkin {

enum class Scheme {
  imex,   ///< the paper's five substeps; first order
  split,  ///< transport, collisions core by core, moment restoration; first order
  split2  ///< its second-order form
};

/// The electrons' own field, which adds −E to the force.
enum class Field {
  none,
  ampere,  ///< ∂ₜE = −J, from a first field by Gauss's law; one dimension
  poisson  ///< Gauss's law at every stage; 1, 2 or 3 dimensions
};

/// For ∂ₜf + v·∇ₓf + F·∇ᵥf = η Q f. The functions are called from several threads at once.
struct SimulationOptions {
  /// The fixed ranks or, with a tolerance, their cap.
  Ranks rank{5, 5};
  double eta = 0;
  Scheme scheme = Scheme::split2;
  Field field = Field::none;
  Transport transport = Transport::limited;
  Flux flux = Flux::chang_cooper;
  /// Restores the moments after each imex step. The split schemes always do.
  bool conservative = false;
  /// Above zero, each cell's ranks follow this relative error of one step.
  double rank_tolerance = 0;

  /// The time step or, with `cfl`, its cap. With neither, cfl is 0.8 of the stable limit.
  double dt = 0;
  /// Above zero, each step is chosen to have this Courant number.
  double cfl = 0;
  /// Zero takes OpenMP's default.
  int threads = 0;

  /// Multiplies eta at a position, given the moments there.
  std::function<double(const Vector3&, const Primitives&)> eta_factor{};
  /// The external acceleration at a position and time.
  std::function<Vector3(const Vector3&, double)> force{};

  /// Makes Q linear: collisions with this fixed Maxwellian, not with f's own.
  std::optional<Primitives> background{};
  /// Makes Q the diffusion ∇·(a∇f).
  Diffusivity diffusivity{};

  /// The defaults, but for the paper's scheme, transport and flux.
  static SimulationOptions paper() {
    SimulationOptions options;
    options.scheme = Scheme::imex;
    options.transport = Transport::upwind2;
    options.flux = Flux::central;
    return options;
  }
};

inline const char* name(Scheme scheme) {
  return scheme == Scheme::imex ? "imex" : scheme == Scheme::split ? "split" : "split2";
}
inline const char* name(Field field) {
  return field == Field::none ? "none" : field == Field::ampere ? "ampere" : "poisson";
}
inline const char* name(Transport transport) {
  return transport == Transport::upwind2   ? "upwind2"
         : transport == Transport::limited ? "limited"
                                           : "upwind3";
}
inline const char* name(Flux flux) { return flux == Flux::central ? "central" : "chang-cooper"; }

/// The limit on Δt (Σ max|v_d|/Δx_d + Σ |F_d|/Δv_d). It is low for first-order schemes with upwind3, since
/// forward Euler amplifies the long waves which that stencil hardly damps.
inline double stable_courant_number(const SimulationOptions& options) {
  if (options.transport != Transport::upwind3) return 0.5;
  return options.scheme == Scheme::split2 ? 0.87 : 0.3;
}

namespace detail {

/// A linear Q exchanges momentum and energy with something outside f.
inline bool is_linear(const SimulationOptions& o) { return o.background || o.diffusivity; }

inline bool restores_moments(const SimulationOptions& o) {
  return !is_linear(o) && (o.scheme != Scheme::imex || o.conservative);
}

inline void check_options(const SpaceGrid& space, const VelocityGrid& velocity, const SimulationOptions& o) {
  require_non_negative("eta", o.eta);
  require_non_negative("dt", o.dt);
  require_non_negative("cfl", o.cfl);
  require(o.rank_tolerance >= 0 && o.rank_tolerance < 1, "the rank tolerance is ", o.rank_tolerance,
          "; give a number from 0 to below 1");
  require(o.threads >= 0 && o.threads <= 4096, "threads is ", o.threads, "; give 1 to 4096, or 0 for all");
  require_attainable(o.rank, velocity.sizes());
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
      require(side.kind != Boundary::Kind::specular || v.min == -v.max, "a specular wall mirrors velocity ",
              d + 1, ", whose axis [", v.min, ", ", v.max, "] is not symmetric; give min = -max");
    }
  }
  require(o.dt > 0 || moves, "dt is 0, and a single cell has no Courant number to choose it by; give dt");
}

}  // namespace detail
}  // namespace ttkin
