#pragma once

#include <ttkin/solver/clock.hpp>
#include <ttkin/solver/findings.hpp>
#include <ttkin/solver/problem.hpp>
#include <ttkin/solver/warning.hpp>

#include <string>
#include <vector>

namespace ttkin::detail {

/// At this bound on a temperature's rounding, its error is about 0.1%.
inline constexpr double kMostRounding = 5e-3;
inline constexpr const char* kRoundingRemedy =
    "centre the velocity grid on the gas, use double, or work in a frame that moves with it";

inline constexpr const char* kRecommended = "the ars2 scheme with the weno5 transport";

/// Turns what the steps find into warnings, and into the likely cause of a breakdown.
class Monitor {
 public:
  explicit Monitor(const Problem& problem) : problem_(problem), method_(problem.method) {}

  const std::vector<Warning>& warnings() const { return warnings_; }
  void reset(std::vector<Warning> warnings) { warnings_ = std::move(warnings); }

  void check_courant_number(double number, double dt, double time) {
    const double limit = method_.stable_courant_number();
    if (number <= limit * (1 + 1e-9)) return;
    warn(Kind::courant_number, time, "the Courant number is ", number, ", above the stable limit of ", limit,
         "; use a time step of at most ", dt * limit / number);
  }

  /// A step may turn something of this rate by `phase`.
  void check_time_scale(const char* what, double rate, double phase, double dt, double time) {
    if (rate * dt <= phase * (1 + 1e-9)) return;
    warn(Kind::time_scale, time, "the time step of ", dt, " is too long for ", what, ", which is ", rate,
         "; use one of at most ", phase / rate);
  }

  void warn_of_change(const char* what, double dt, double time) {
    warn(Kind::time_scale, time, what, " changes too fast for the time step of ", dt,
         "; use a shorter one, or give a Courant number (cfl), with which the step follows it");
  }

  /// Explicit schemes of first and second order feed an oscillation at any step, so long runs are at risk.
  void check_oscillation_growth(double frequency, double dt, double time) {
    if (frequency == 0) return;
    const double gain = std::pow(std::norm(method_.plan.amplification({0, frequency * dt})), time / dt);
    if (gain < 1.5) return;
    warn(Kind::time_scale, time, "steps of ", dt,
         " have by now multiplied the energy of an undamped plasma oscillation by ", gain,
         "; use shorter ones", method_.plan.order == 1 ? ", or the split2 scheme" : "");
  }

  /// The differences of a smooth field with no divergence leave less than a twentieth, even on six cells a
  /// wave.
  void check_divergences(const StartingDivergences& found) {
    if (found.magnetic > 0.05) {
      warn(Kind::field_divergence, 0, "the starting B has a divergence, ", found.magnetic,
           " of its terms' size, which stays for ever; give a B without one, such as a curl, or more cells");
    }
    if (found.electric > 0.05) {
      warn(Kind::field_divergence, 0, "the starting E has a divergence, ", found.electric,
           " of its terms' size, with no charge to match, and it will diffuse away; give the charge through "
           "the densities");
    }
  }

  /// There are findings for each species.
  void check(const std::vector<Findings>& findings, double summed_mass_error, double time) {
    for (std::size_t s = 0; s < findings.size(); ++s) {
      concerned_ = &problem_.species[s];
      check_velocity_grid(findings[s], time);
      check_moments(findings[s], summed_mass_error, time);
      check_method(findings[s], problem_.species[s], time);
      check_ranks(findings[s], problem_.species[s], time);
    }
    concerned_ = nullptr;
  }

  /// `negative` says that the cell which failed had a notable negative part, and `density_ratio` compares its
  /// density with the largest.
  std::string likely_cause(const std::vector<Findings>& findings, bool negative, double density_ratio) const {
    for (const Warning& warning : warnings_) {
      if (warning.kind == Kind::courant_number) return warning.message;
    }
    Findings all;
    for (const Findings& of_species : findings) all.merge(of_species);
    if (!method_.plan.restores && all.worst[Findings::stiffness] >= 1e4) {
      return text("eta * dt = ", all.worst[Findings::stiffness],
                  " is too stiff for imex; use the split, split2 or ars2 scheme");
    }
    if (method_.flux == Flux::central && all.worst[Findings::coarseness] > 0.5 &&
        all.worst[Findings::stiffness] > 0) {
      return "the gas is too cold for the central flux on this grid; use chang-cooper, or more points";
    }
    const bool pushed = std::any_of(problem_.species.begin(), problem_.species.end(),
                                    [&](const SpeciesSetup& kind) { return problem_.is_accelerated(kind); });
    const bool has_better_transport = !method_.takes_vacuum() && problem_.space.cell_count() > 1;
    if (has_better_transport && density_ratio < 1e-3) {
      return text("a gas that is near vacuum, with ", density_ratio, " of the largest density; use ",
                  kRecommended);
    }
    for (const Warning& warning : warnings_) {
      if (warning.kind == Kind::unsuited_method && all.worst[Findings::pressed_on_wall] > 0)
        return warning.message;
    }
    const std::string or_better = has_better_transport ? text(", or ", kRecommended) : "";
    if (negative && pushed) {
      return "the force's differences ring on a velocity grid too coarse for f, and leave negative tails; "
             "use more velocity points" +
             or_better;
    }
    if (!warnings_.empty()) return warnings_.front().message;
    if (has_better_transport && method_.transport != Transport::limited) {
      return "a steep front; use the limited transport, a smaller time step" + or_better;
    }
    return "a rank too low, or a gas too thin or cold for the grids; use a higher rank, a smaller time step" +
           or_better;
  }

 private:
  using Kind = Warning::Kind;

  void check_velocity_grid(const Findings& findings, double time) {
    const auto& worst = findings.worst;
    // The midpoint rule's error in a Maxwellian's energy passes 1e-4 near either bound.
    constexpr double widest_spacing = 1.25;
    constexpr double nearest_edge = 4.5;
    if (worst[Findings::coarseness] > widest_spacing) {
      warn(Kind::coarse_velocity_grid, time,
           "the velocity grid does not resolve the Maxwellian: its spacing is ", worst[Findings::coarseness],
           " thermal speeds; use more points, for a spacing of at most ", widest_spacing);
    }
    if (worst[Findings::tightness] > 1 / nearest_edge) {
      warn(Kind::small_velocity_box, time, "the velocity box does not contain the Maxwellian: its edge is ",
           1 / worst[Findings::tightness], " thermal speeds from the bulk velocity; widen it to ",
           nearest_edge, " or more");
    }
    if (worst[Findings::edge_height] > 1e-3) {  // a Gaussian's at 3.7 thermal speeds
      warn(Kind::small_velocity_box, time, "f has spread to the edge of the velocity box, where it has ",
           worst[Findings::edge_height], " of its peak and is held back; widen the box");
    }
    // It adds up until collisions mend it.
    const double smeared = worst[Findings::smearing] * time / (1 + worst[Findings::collision_rate] * time);
    if (smeared > 0.05) {
      warn(Kind::coarse_velocity_grid, time,
           "turning across the velocity grid has by now deformed f by about ", smeared, "; use more points",
           kind_of(method_.transport).order < 5 ? ", or the weno5 transport" : "");
    }
    if (problem_.field.kind == Field::maxwell && worst[Findings::reach] > problem_.field.light_speed) {
      warn(Kind::speed_of_light, time, "the speed of light, ", problem_.field.light_speed,
           ", is below the gas's own speeds, which reach ", worst[Findings::reach],
           ", and the equations are not relativistic; give a larger c");
    }
    if (worst[Findings::rounding] > kMostRounding) {
      warn(Kind::rounding, time, "the gas moves so fast that rounding spoils its temperature; ",
           kRoundingRemedy);
    }
  }

  /// Restoration removes the error's first-order effect, so it may then be far larger.
  void check_moments(const Findings& findings, double summed_mass_error, double time) {
    const double error = findings.worst[Findings::mass_error];
    if (method_.restores ? error <= 1e-3 : summed_mass_error <= 5e-5) return;
    const char* remedy = method_.plan.restores ? "use a higher rank or a wider velocity box"
                         : method_.restores || method_.is_linear
                             ? "use the split or split2 scheme, or a higher rank"
                             : "use the split or split2 scheme, conservative, or a higher rank";
    warn(Kind::moment_drift, time, "the step's moments stray from the moment update: a cell's density by ",
         error, " in this step and ", summed_mass_error, " so far; ", remedy);
  }

  void check_method(const Findings& findings, const SpeciesSetup& kind, double time) {
    const bool fifth_order = kind_of(method_.transport).order == 5;
    if (!fifth_order && findings.worst[Findings::pressed_on_wall] > 0) {
      warn(Kind::unsuited_method, time, "a force presses the gas on a specular wall, where the ",
           to_string(method_.transport), " transport is of first order and heats or cools it; use ",
           kRecommended);
    }
    if (fifth_order && method_.plan.keeps_departure) return;
    // Viscosity matters at a diffuse wall, and elsewhere once it has spread over a tenth of a cell.
    for (int d = 0; d < 3; ++d) {
      const SpaceAxis& axis = problem_.space.axis(d);
      const double viscosity = has_transport(axis) ? findings.worst[Findings::unresolved_viscosity] : 0;
      const auto is_diffuse = [&](int side) { return kind.sides[d][side].kind() == Boundary::Kind::diffuse; };
      if (viscosity > 0 &&
          (is_diffuse(0) || is_diffuse(1) || 100 * viscosity * time > std::pow(axis.spacing(), 2))) {
        warn(Kind::unsuited_method, time,
             "the step is as long as the collision time or longer, and there this scheme and transport give "
             "the wrong viscosity and heat flux; use ",
             kRecommended);
      }
    }
  }

  void check_ranks(const Findings& findings, const SpeciesSetup& kind, double time) {
    const Ranks rank = kind.rank;
    const auto& worst = findings.worst;
    if (worst[Findings::rank_capped] > 0 && kind.rank_tolerance > 0) {
      warn(Kind::rank_cap, time, "the rank cap (", rank.r1, ",", rank.r2,
           ") binds, so f is cut by more than the tolerance; raise the rank");
    } else if (worst[Findings::rank_capped] > 0) {
      warn(Kind::rank_cap, time, "the starting f is cut to fit the rank (", rank.r1, ",", rank.r2,
           "); raise the rank");
    }
    if (worst[Findings::projection_loss] > 0.02 * worst[Findings::movement]) {
      warn(Kind::low_rank, time, "the rank (", rank.r1, ",", rank.r2,
           ") is too low: the projection loses about ",
           worst[Findings::projection_loss] / worst[Findings::movement],
           " of what a step moves; raise the rank, or give a rank tolerance");
    }
  }

  template <class... Parts>
  void warn(Kind kind, double time, const Parts&... parts) {
    for (const Warning& warning : warnings_) {
      if (warning.kind == kind) return;
    }
    warnings_.push_back({kind, time, text(concerned_ != nullptr ? concerned_->label() : "", parts...)});
  }

  const Problem& problem_;
  const Method& method_;
  std::vector<Warning> warnings_;
  const SpeciesSetup* concerned_ = nullptr;  // by the checks in hand
};

}  // namespace ttkin::detail
