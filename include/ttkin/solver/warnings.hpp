#pragma once

#include <ttkin/solver/findings.hpp>
#include <ttkin/solver/problem.hpp>

#include <string>
#include <vector>

namespace ttkin {

/// A reason to doubt a run that goes on. Each kind is given once.
struct Warning {
  enum class Kind { courant_number, coarse_velocity_grid, small_velocity_box, moment_drift, rank_cap };

  Kind kind;
  double time;
  std::string message;
};

inline std::string to_string(Warning::Kind kind) {
  switch (kind) {
    case Warning::Kind::courant_number: return "courant_number";
    case Warning::Kind::coarse_velocity_grid: return "coarse_velocity_grid";
    case Warning::Kind::small_velocity_box: return "small_velocity_box";
    case Warning::Kind::moment_drift: return "moment_drift";
    case Warning::Kind::rank_cap: return "rank_cap";
  }
  return "unknown";
}

namespace detail {

inline constexpr std::array kWarningKinds{Warning::Kind::courant_number, Warning::Kind::coarse_velocity_grid,
                                          Warning::Kind::small_velocity_box, Warning::Kind::moment_drift,
                                          Warning::Kind::rank_cap};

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

  void check(const Findings& findings, double summed_mass_error, double time) {
    const auto& worst = findings.worst;
    // The midpoint rule's error in a Maxwellian's energy passes 1e-4 near either bound.
    if (worst[Findings::coarseness] > 1.25) {
      warn(Kind::coarse_velocity_grid, time,
           "the velocity grid does not resolve the Maxwellian: its spacing is ", worst[Findings::coarseness],
           " thermal speeds; use more points, for a spacing of at most 1.25");
    }
    if (worst[Findings::tightness] > 1 / 4.5) {
      warn(Kind::small_velocity_box, time, "the velocity box does not contain the Maxwellian: its edge is ",
           1 / worst[Findings::tightness], " thermal speeds from the bulk velocity; widen it to 4.5 or more");
    }
    // Restoration removes the error's first-order effect, so it may then be far larger.
    const bool restores = method_.restores;
    if (restores ? worst[Findings::mass_error] > 1e-3 : summed_mass_error > 5e-5) {
      warn(Kind::moment_drift, time, "the step's moments stray from the moment update: a cell's density by ",
           worst[Findings::mass_error], " in this step and ", summed_mass_error, " so far; ",
           method_.plan.restores ? "use a higher rank or a wider velocity box"
           : restores            ? "use the split or split2 scheme, or a higher rank"
                                 : "use the split or split2 scheme, conservative, or a higher rank");
    }
    if (worst[Findings::rank_capped] > 0) {
      warn(Kind::rank_cap, time, "the rank cap (", problem_.species[0].rank.r1, ",",
           problem_.species[0].rank.r2, ") binds, so f is cut by more than the tolerance; raise the rank");
    }
  }

  std::string likely_cause(const Findings& findings) const {
    for (const Warning& warning : warnings_) {
      if (warning.kind == Kind::courant_number) return warning.message;
    }
    const auto& worst = findings.worst;
    if (!method_.plan.restores && worst[Findings::stiffness] >= 1e4) {
      return text("eta * dt = ", worst[Findings::stiffness],
                  " is too stiff for imex; use the split or split2 scheme");
    }
    if (method_.flux == Flux::central && worst[Findings::coarseness] > 0.5) {
      return "the gas is too cold for the central flux on this grid; use chang-cooper, or more points";
    }
    if (!warnings_.empty()) return warnings_.front().message;
    return method_.transport == Transport::limited
               ? "a rank too low, or a gas too thin or cold for the grids; raise the rank or lower the time "
                 "step"
               : "a steep front; use the limited transport, or a smaller time step";
  }

 private:
  using Kind = Warning::Kind;

  template <class... Parts>
  void warn(Kind kind, double time, const Parts&... parts) {
    for (const Warning& warning : warnings_) {
      if (warning.kind == kind) return;
    }
    warnings_.push_back({kind, time, text(parts...)});
  }

  const Problem& problem_;
  const Method& method_;
  std::vector<Warning> warnings_;
};

}  // namespace detail
}  // namespace ttkin
