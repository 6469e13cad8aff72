#include "driver/running/plasma/incoming_light.hpp"

#include <iomanip>

#include "driver/reading/text/text_file.hpp"
#include "driver/running/plasma/case_samples.hpp"

namespace driver {
namespace {

/// With fewer, an open side reflects over a thousandth of the energy, and light is 1% too slow.
constexpr double least_cells_to_a_wave = 8;
constexpr double most_wave_samples = 1e5;

/// From the root mean squares of the wave and of its rate of change, over the side and the run.
double cells_to_a_wave(const FormulaVector& wave, const ttkin::SpaceGrid& space, int d, double place,
                       double crossing_time, const RunSpan& span) {
  const double duration = span.end - span.start, nudge = crossing_time / 8;
  const int samples = static_cast<int>(std::clamp(4 * duration / crossing_time, 1e3, most_wave_samples));
  double sizes = 0, changes = 0;
  for (int i = 0; i < samples && duration > nudge; ++i) {
    // Multiples of the golden ratio meet every phase of a wave, and every part of the side.
    const double spread = std::fmod(0.6180339887498949 * i, 1.0);
    ttkin::Vector3 x =
        space.position(static_cast<ttkin::Index>(spread * static_cast<double>(space.cell_count())));
    x[d] = place;
    const double time = span.start + (duration - nudge) * (i + spread) / samples;
    const ttkin::Vector3 now = sample(wave, variables_at(x, time));
    sizes += now.squaredNorm();
    changes += (sample(wave, variables_at(x, time + nudge)) - now).squaredNorm();
  }
  return changes > 0 ? 2 * pi * nudge / crossing_time * std::sqrt(sizes / changes) : HUGE_VAL;
}

}  // namespace

std::vector<std::string> incoming_light_warnings(const PlasmaCase& plasma, const ttkin::SpaceGrid& space,
                                                 const RunSpan& span) {
  std::vector<std::string> warnings;
  for (int d = 0; d < static_cast<int>(plasma.axes.size()); ++d) {
    const std::optional<CaseSides>& sides = plasma.axes[d].sides;
    if (!sides) continue;
    const ttkin::SpaceAxis& axis = space.axis(d);
    for (const auto& [side, place] : {std::pair{&sides->lower, axis.min}, {&sides->upper, axis.max}}) {
      if (!side->is_open_to_light) continue;
      const double cells = cells_to_a_wave(side->incoming_e, space, d, place,
                                           axis.spacing() / plasma.field.light_speed.value, span);
      if (cells >= least_cells_to_a_wave) continue;
      warnings.push_back(Place{plasma.file, side->line}.remark(
          "a wavelength of incoming-E spans only about ", std::setprecision(2), cells, " cells along ",
          "xyz"[d], " or less; give 12 or more to each, or check its frequency and c"));
    }
  }
  return warnings;
}

}  // namespace driver
