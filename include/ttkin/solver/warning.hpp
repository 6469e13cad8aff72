#pragma once

#include <string>
#include <utility>

namespace ttkin {

/// A reason to doubt a run that goes on. Each cause is given once for each species.
struct Warning {
  /// The causes.
  enum class Kind {
    courant_number,
    coarse_velocity_grid,
    small_velocity_box,
    moment_drift,
    rank_cap,
    time_scale,        ///< the step does not follow the plasma oscillation or the external force
    low_rank,          ///< a fixed rank loses too much of what the steps bring
    rounding,          ///< the gas drifts too fast for the scalar's precision
    unsuited_method,   ///< the scheme or the transport cannot do this case, and another can
    field_divergence,  ///< a starting field breaks ∇·B = 0 or Gauss's law
    speed_of_light,    ///< the gas is not slow beside it
    energy_balance,    ///< the energy is not what has come in less what has gone out
    debye_length,      ///< it is far below the cells where charge separates, or far above the box
    recurrence,        ///< a damped wave comes back, as it does on any velocity grid
    field_dropped      ///< a part of a checkpoint's field has no place in the new run
  };

  Kind kind;              ///< for programs
  double time;            ///< when it first applied
  std::string message;    ///< for people: the cause and the remedy
  std::string species{};  ///< the name of the one that it concerns, if any
  std::string cause{};    ///< a word that tells apart the warnings of one kind
};

namespace detail {

inline constexpr std::pair<Warning::Kind, const char*> kWarningKinds[]{
    {Warning::Kind::courant_number, "courant_number"},
    {Warning::Kind::coarse_velocity_grid, "coarse_velocity_grid"},
    {Warning::Kind::small_velocity_box, "small_velocity_box"},
    {Warning::Kind::moment_drift, "moment_drift"},
    {Warning::Kind::rank_cap, "rank_cap"},
    {Warning::Kind::time_scale, "time_scale"},
    {Warning::Kind::low_rank, "low_rank"},
    {Warning::Kind::rounding, "rounding"},
    {Warning::Kind::unsuited_method, "unsuited_method"},
    {Warning::Kind::field_divergence, "field_divergence"},
    {Warning::Kind::speed_of_light, "speed_of_light"},
    {Warning::Kind::energy_balance, "energy_balance"},
    {Warning::Kind::debye_length, "debye_length"},
    {Warning::Kind::recurrence, "recurrence"},
    {Warning::Kind::field_dropped, "field_dropped"},
};

}  // namespace detail

/// Its name in flags and files.
inline std::string to_string(Warning::Kind kind) {
  for (const auto& [known, name] : detail::kWarningKinds) {
    if (known == kind) return name;
  }
  return "unknown";
}

}  // namespace ttkin
