#include "driver/running/plasma/plasma_start.hpp"

#include <ttkin/velocity/higher_moments.hpp>

#include "driver/running/plasma/grid_fit.hpp"
#include "driver/running/plasma/plasma_state.hpp"

namespace driver {
namespace {

/// A perturbation such as v₁³ times a Maxwellian makes f negative far out, and does no harm.
constexpr double most_negative_part = 1e-3;
constexpr double finest_cut = 1e-11, most_pressure_error = 1e-7;

/// One species' f at t = 0. The shape of a distribution costs a formula's value at every velocity, so cells
/// that have the same one share it.
class SpeciesStart {
 public:
  SpeciesStart(const PlasmaCase& plasma, const CaseSpecies& given, const ttkin::Species& kind)
      : plasma_(plasma), given_(given), kind_(kind) {}

  Train at(const ttkin::Vector3& x) {
    const Variables here = variables_at(x, 0);
    std::optional<Train> f = maxwellians(here);
    const double amplitude = given_.distribution ? given_.distribution->amplitude(here) : 0;
    const std::optional<Train> shape = amplitude != 0 ? shape_at(here) : std::nullopt;
    has_sought_distribution = has_sought_distribution || amplitude != 0;
    if (given_.distribution) uncut.emplace_back();
    if (!shape) return f.value_or(Train(kind_.velocity.sizes()));
    has_found_distribution = true;
    Train sum = f ? *f + amplitude * *shape : amplitude * *shape;
    const double negative = ttkin::negative_part(sum);
    ttkin::detail::require(negative <= most_negative_part,
                           given_.distribution->shape.remark(ttkin::detail::text(
                               "makes a share ", negative, " of f negative ", point_in(plasma_, here),
                               "; give one whose sum with the Maxwellians is not negative")));
    uncut.back() = ttkin::rounded(sum, {finest_cut});
    return sum;
  }

  /// For each cell that was asked for, its f if the distribution has a part in it.
  std::vector<std::optional<Train>> uncut;
  bool has_sought_distribution = false, has_found_distribution = false;

 private:
  std::optional<Train> maxwellians(const Variables& here) const {
    std::vector<ttkin::SeparableTerm<double>> terms;
    for (const CaseMaxwellian& maxwellian : given_.maxwellians) {
      const ttkin::Gaussian gas = sample(maxwellian, here);
      if (gas.density == 0) continue;
      ttkin::SeparableTerm<double>& term = terms.emplace_back();
      for (int d = 0; d < 3; ++d)
        term[d] = ttkin::gaussian(kind_.velocity.axis(d), gas.velocity[d], gas.temperature[d] / kind_.mass);
      term[0] *= gas.density;
    }
    if (terms.empty()) return std::nullopt;
    return ttkin::from_separable(terms);
  }

  std::optional<Train> shape_at(Variables here) {
    const Formula& shape = given_.distribution->shape;
    std::array<double, 3> key{};
    bool recurs = false;
    for (std::size_t d = 0; d < plasma_.axes.size(); ++d) {
      const bool varies = shape.uses(static_cast<Variable>(d));
      key[d] = varies ? here[d] : 0;
      recurs = recurs || !varies;
    }
    if (const auto known = shapes_.find(key); known != shapes_.end()) return known->second;
    bool is_zero = true;
    const auto value = [&](double v1, double v2, double v3) {
      std::tie(here.v1, here.v2, here.v3) = std::tuple{v1, v2, v3};
      const double f = shape(here);
      is_zero = is_zero && std::abs(f) < 1e-150;  // its square would underflow
      return f;
    };
    std::optional<Train> f = ttkin::from_function(kind_.velocity, value, {1e-14});
    if (is_zero) f.reset();
    if (recurs) shapes_[key] = f;
    return f;
  }

  const PlasmaCase& plasma_;
  const CaseSpecies& given_;
  const ttkin::Species& kind_;
  std::map<std::array<double, 3>, std::optional<Train>> shapes_;
};

/// The library cuts a start by the norm of f, in which a long tail hardly counts, though it holds energy. So
/// adaptive ranks get back what the pressure needs, and any ranks the density, momentum and energy.
void keep_moments(const Train& uncut, const ttkin::detail::SpeciesSetup& kind, CellWriter& writer,
                  ttkin::detail::Cell<double>& cell) {
  const ttkin::Moments moments = ttkin::moments(uncut, kind.velocity);
  const auto pressure_of = [&](const Train& f) { return ttkin::higher_moments(f, kind.velocity).pressure; };
  const Eigen::Matrix3d pressure = pressure_of(uncut);
  Train f = cell.f;
  writer.restore(f, moments);
  for (double cut = kind.rank_tolerance / 10; cut > finest_cut; cut /= 10) {
    if ((pressure_of(f) - pressure).norm() <= most_pressure_error * pressure.diagonal().minCoeff()) break;
    Train finer = ttkin::rounded(uncut, {cut, kind.rank});
    if (finer.ranks().r1 < f.ranks().r1 || finer.ranks().r2 < f.ranks().r2) continue;  // it has a faint wave
    f = std::move(finer);
    writer.restore(f, moments);
  }
  writer.write(std::move(f), cell);
  cell.conserved = cell.measured;
}

void keep_moments(const std::vector<SpeciesStart>& starts, ttkin::Plasma<double>& plasma) {
  ttkin::detail::Engine<double>& engine = ttkin::detail::engine_of(plasma);
  const ttkin::detail::Problem& problem = engine.problem();
  problem.processes.together([&] {
    ttkin::detail::Level<double>& level = engine.blank_state().level;
    level = engine.state().level;
    level.field.set_zero(problem.partition.owned());
    for (std::size_t s = 0; s < starts.size(); ++s) {
      if (starts[s].uncut.empty()) continue;
      const std::size_t place = problem.place_of(s);
      CellWriter writer(problem, place);
      for (std::size_t slot = 0; slot < starts[s].uncut.size(); ++slot) {
        if (const std::optional<Train>& uncut = starts[s].uncut[slot])
          keep_moments(*uncut, problem.species[place], writer, level.species[place][slot]);
      }
    }
  });
  engine.adopt({}, ttkin::detail::FirstField::solved, plasma.warnings());
}

}  // namespace

void start_plasma(const PlasmaCase& given, ttkin::Plasma<double>& plasma) {
  std::vector<SpeciesStart> starts;
  starts.reserve(given.species.size());
  for (std::size_t s = 0; s < given.species.size(); ++s)
    starts.emplace_back(given, given.species[s], plasma.species()[s]);
  plasma.set_distribution([&](std::size_t s, const ttkin::Vector3& x) { return starts[s].at(x); });

  for (std::size_t s = 0; s < starts.size(); ++s) {
    const std::optional<CaseDistribution>& distribution = given.species[s].distribution;
    if (!distribution || !plasma.processes().any(starts[s].has_sought_distribution)) continue;
    ttkin::detail::require(plasma.processes().any(starts[s].has_found_distribution),
                           distribution->shape.remark("is zero at every velocity of the grid, in every cell; "
                                                      "check its units, or give a grid that holds it"));
  }
  const auto has_distribution = [](const CaseSpecies& species) { return species.distribution.has_value(); };
  if (std::any_of(given.species.begin(), given.species.end(), has_distribution)) keep_moments(starts, plasma);
}

}  // namespace driver
