#pragma once

#include <cstdint>

namespace ttkin {

/// How many steps each bound has decided.
struct StepCounts {
  std::int64_t by_dt = 0;                ///< the given time step
  std::int64_t by_transport = 0;         ///< the Courant number, mostly through max|v| / Δx
  std::int64_t by_force = 0;             ///< the Courant number, mostly through |F| / Δv
  std::int64_t by_end_time = 0;          ///< shortened to meet an end time
  std::int64_t by_plasma_frequency = 0;  ///< the plasma oscillation
  std::int64_t by_force_change = 0;      ///< how fast the external force changes, with time or with the gas
  std::int64_t by_retaking = 0;  ///< a longer attempt that failed, or passed the stable Courant number
  /// Such attempts. They are no steps.
  std::int64_t retaken = 0;
  std::int64_t by_gyration = 0;  ///< the Courant number, mostly through |v × qB/m| / Δv
  std::int64_t by_light = 0;     ///< the cells that light crosses
  std::int64_t by_step_end = 0;  ///< a time that the options name
  std::int64_t by_sound = 0;  ///< the Courant number, mostly through the sound that Boltzmann species carry

  /// All steps.
  std::int64_t total() const {
    return by_dt + by_transport + by_force + by_end_time + by_plasma_frequency + by_force_change +
           by_retaking + by_gyration + by_light + by_step_end + by_sound;
  }
};

}  // namespace ttkin
