#pragma once

#include <ttkin/solver/field_kinds.hpp>
#include <ttkin/solver/schemes.hpp>
#include <ttkin/space/grid.hpp>
#include <ttkin/space/transport.hpp>
#include <ttkin/velocity/collisions.hpp>
#include <ttkin/velocity/diffusion.hpp>

#include <functional>
#include <optional>
#include <vector>

namespace ttkin {

/// For ∂ₜf + v·∇ₓf + F·∇ᵥf = η Q f. The functions are called from several threads at once, and
/// more than once for a cell and step.
struct SimulationOptions {
  /// The fixed ranks or, with a tolerance, their cap.
  Ranks rank{5, 5};
  double eta = 0;                            ///< the collision frequency η
  Scheme scheme = Scheme::split2;            ///< in time
  Field field = Field::none;                 ///< the particles' own
  Transport transport = Transport::limited;  ///< the differences in x and v
  Flux flux = Flux::chang_cooper;            ///< of the collisions
  /// Restores the moments after each imex step. The split schemes always do, unless Q is linear.
  bool conservative = false;
  /// Above zero, each cell's ranks follow this relative error of one step.
  double rank_tolerance = 0;

  /// The time step or, with `cfl`, its cap. With neither, default_courant_number() decides.
  double dt = 0;
  /// Above zero, each step is chosen to have this Courant number.
  double cfl = 0;
  /// Zero takes OpenMP's default.
  int threads = 0;

  /// Multiplies eta. Its gas is the one that the collisions relax to:
  /// the background, if there is one.
  std::function<double(const LocalState&)> eta_factor{};
  /// The external force on a particle of unit mass.
  std::function<Vector3(const LocalState&)> force{};

  /// Makes Q linear: collisions with this fixed Maxwellian, not with f's own.
  std::optional<Primitives> background{};
  /// Makes Q the diffusion ∇·(a∇f).
  Diffusivity diffusivity{};

  /// Times that steps must end on, such as the two ends of a short pulse.
  std::vector<double> step_ends{};

  /// The defaults, but for the scheme and transport that are right in the most cases: from no collisions to
  /// the fluid limit, with shocks, walls and vacuum.
  static SimulationOptions recommended() {
    SimulationOptions options;
    options.scheme = Scheme::rk4;
    options.transport = Transport::hybrid;
    return options;
  }

  /// The defaults, but for the paper's scheme, transport and flux.
  static SimulationOptions paper() {
    SimulationOptions options;
    options.scheme = Scheme::imex;
    options.transport = Transport::upwind2;
    options.flux = Flux::central;
    return options;
  }
};

/// The limit on Δt (Σ max|v_d|/Δx_d + Σ |F_d|/Δv_d).
inline double stable_courant_number(const SimulationOptions& options) {
  return detail::courant_limit(detail::plan_of(options.scheme, true), options.transport);
}

/// What a run takes that is given neither dt nor cfl.
inline double default_courant_number(const SimulationOptions& options) {
  return detail::kSafety * stable_courant_number(options);
}

namespace detail {

/// A linear Q exchanges momentum and energy with something outside f.
inline bool is_linear(const SimulationOptions& o) { return o.background || o.diffusivity; }

}  // namespace detail
}  // namespace ttkin
