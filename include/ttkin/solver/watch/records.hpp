#pragma once

#include <ttkin/velocity/macroscopic.hpp>

#include <array>
#include <vector>

namespace ttkin::detail {

/// What the watch and the collisions' turns keep from step to step. A checkpoint holds it, so new figures go
/// at the ends.
struct Records {
  enum OfRun {
    energy_defect,      ///< the energy that has appeared from nowhere
    energy_returned,    ///< more of it, which has been taken back from the particles
    energy_peak,        ///< the most that the box is known to have held
    energy_outflow,     ///< what has left through the sides
    collision_lead,     ///< how far Coulomb collisions are ahead of the clock
    collision_rate,     ///< the largest, when they last acted
    light_defect,       ///< the part of the first that light has made by itself, beside open sides
    inverse_free_path,  ///< the largest, in the last step
    run_figures
  };
  enum OfSpecies {
    wave_height,      ///< of the first wave that was seen, as the relative change from cell to cell
    wave_birth,       ///< when that was
    wave_recurrence,  ///< how long after that it comes back; 0 until one is seen
    wave_remainder,   ///< its largest height about halfway
    blurred_time,     ///< the retaken steps' lengths, each times the relative error of its collisions
    species_figures
  };

  std::array<double, run_figures> of_run{};
  std::vector<std::array<double, species_figures>> of_species;
  /// By each prescribed species, in collisions.
  std::vector<Moments> taken_up;

  /// Of the most that the box has held, and what has passed through it.
  double share_of_turnover(OfRun energy) const {
    const double turnover = of_run[energy_peak] + of_run[energy_outflow];
    return turnover > 0 ? of_run[energy] / turnover : 0;
  }

  void set_zero(std::size_t species, std::size_t prescribed) {
    taken_up.assign(prescribed, {});
    of_run = {};
    of_species.assign(species, {});
  }
};

}  // namespace ttkin::detail
