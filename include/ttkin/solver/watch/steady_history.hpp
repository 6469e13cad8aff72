#pragma once

#include <ttkin/solver/setup/problem.hpp>

namespace ttkin::detail {

/// The last samples of a run that is asked whether it is steady. A checkpoint holds them.
struct SteadyHistory {
  static constexpr int kSamples = 7;
  /// A sample has these rows for each species, and then E and cB if they are stepped. The stress and the heat
  /// flux are those of one particle.
  enum Row { density, entropy, temperature, velocity, stress = 6, heat_flux = 12, of_species = 15 };

  static Index rows_of(const Problem& problem) {
    return of_species * static_cast<Index>(problem.species.size()) +
           (problem.field.traits[FieldTraits::is_stepped] ? 6 : 0);
  }

  /// A column for each own slot, with the oldest sample on top. Empty until the run is first asked.
  Eigen::MatrixXd samples;
  /// When it was first asked, and then when each sample was taken. Those not yet taken have −1.
  std::array<double, kSamples + 1> steps{};
  /// The largest speed of each species in any sample, and then the largest field.
  std::vector<double> peaks;

  bool is_empty() const { return peaks.empty(); }

  void begin(const Problem& problem, std::int64_t step) {
    samples.setZero(kSamples * rows_of(problem), problem.partition.owned());
    steps.fill(-1);
    steps[0] = static_cast<double>(step);
    peaks.assign(problem.species.size() + 1, 0);
  }
};

}  // namespace ttkin::detail
