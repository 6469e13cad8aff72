#pragma once

#include <ttkin/solver/cell/level.hpp>
#include <ttkin/solver/cell/vacuum.hpp>
#include <ttkin/solver/watch/remaining_change.hpp>
#include <ttkin/velocity/higher_moments.hpp>

namespace ttkin::detail {

/// Estimates how far a run is from its steady state. Each quantity is judged by itself, so that a fast one
/// does not hide a slow one. The entropy is among them because sound leaves it alone. Collective.
template <class T>
class SteadyWatch {
 public:
  SteadyWatch(const Problem& problem, SteadyHistory& history)
      : problem_(problem), history_(history), rows_(SteadyHistory::rows_of(problem)) {
    for (const SpeciesSetup& kind : problem.species) higher_.emplace_back(kind.velocity);
  }

  /// The largest relative distance of any quantity in any cell. It is infinite between samples, and until
  /// there are enough of them.
  double distance(const Level<T>& level, std::int64_t steps) {
    if (history_.is_empty()) history_.begin(problem_, steps);
    const auto& taken = history_.steps;
    const auto now = static_cast<double>(steps);
    if (now >= std::max(taken[0] + kFirstAge, taken.back() + kSpacing * (taken.back() - taken[0])))
      take_sample(level, now);
    if (now != taken.back() || taken[1] < 0) return std::numeric_limits<double>::infinity();
    double most = field_distance(level);
    for (std::size_t s = 0; s < level.species.size(); ++s) most = std::max(most, species_distance(level, s));
    return most;
  }

 private:
  static constexpr double kFirstAge = 16;
  /// As a share of the age, so that the samples cover the last third of the run.
  static constexpr double kSpacing = 1. / 16;
  /// A flow below this share of the thermal speed is judged as if it had that, and so is such a field.
  static constexpr double kFaint = 1e-4;

  void take_sample(const Level<T>& level, double step) {
    std::copy(history_.steps.begin() + 2, history_.steps.end(), history_.steps.begin() + 1);
    history_.steps.back() = step;
    for (Index slot = 0; slot < problem_.partition.owned(); ++slot) {
      double* const column = history_.samples.col(slot).data();
      double* out = std::copy(column + rows_, column + history_.samples.rows(), column);
      for (std::size_t s = 0; s < level.species.size(); ++s, out += SteadyHistory::of_species)
        write_species(s, level.species[s][slot], out);
      if (!problem_.field.traits[FieldTraits::is_stepped]) continue;
      Eigen::Map<Eigen::Matrix<double, 6, 1>>(out) << level.field.electric[slot],
          problem_.field.light_speed * level.field.magnetic[slot];
      history_.peaks.back() = std::max(history_.peaks.back(), size_of(out, 6));
    }
    for (std::size_t s = 0; s < level.species.size(); ++s) {
      const double sparse = sparse_density(level, s);
      for (Index slot = 0; slot < problem_.partition.owned(); ++slot) {
        const Primitives& gas = level.species[s][slot].gas;
        if (gas.density > sparse)
          history_.peaks[s] = std::max(history_.peaks[s], size_of(gas.velocity.data(), 3));
      }
    }
    communicator(problem_.processes).maximum(history_.peaks.data(), static_cast<int>(history_.peaks.size()));
  }

  static double size_of(const double* values, Index count) {
    return Eigen::Map<const Eigen::VectorXd>(values, count).lpNorm<Eigen::Infinity>();
  }

  void write_species(std::size_t s, const Cell<T>& cell, double* out) {
    std::fill_n(out, int{SteadyHistory::of_species}, 0.0);
    if (!is_physical(cell.gas)) return;
    const Primitives& gas = cell.gas;
    out[SteadyHistory::density] = gas.density;
    out[SteadyHistory::entropy] = 0.6 * std::log(gas.temperature) - 0.4 * std::log(gas.density);
    out[SteadyHistory::temperature] = gas.temperature;
    higher_[s].start(gas.velocity);
    higher_[s].add(cell.f);
    const HigherMoments& higher = higher_[s].sum();
    for (int d = 0; d < 3; ++d) {
      out[SteadyHistory::velocity + d] = gas.velocity[d];
      out[SteadyHistory::stress + d] = higher.pressure(d, d) / gas.density - gas.temperature;
      out[SteadyHistory::stress + 3 + d] = higher.pressure(d, (d + 1) % 3) / gas.density;
      out[SteadyHistory::heat_flux + d] = higher.heat_flux[d] / gas.density;
    }
  }

  template <class OfSlot>
  double largest(const OfSlot& of_slot) const {
    double most = 0;
    for (Index slot = 0; slot < problem_.partition.owned(); ++slot) most = std::max(most, of_slot(slot));
    communicator(problem_.processes).maximum(&most, 1);
    return most;
  }

  /// Thinner gas counts by its density. It is above zero, also in a box that has emptied.
  double sparse_density(const Level<T>& level, std::size_t s) const {
    const double densest = largest([&](Index slot) { return level.species[s][slot].gas.density; });
    return std::max(kSparse * std::max(densest, kSparse * level.peak_density[s]),
                    std::numeric_limits<double>::min());
  }

  double species_distance(const Level<T>& level, std::size_t s) const {
    const double sparse = sparse_density(level, s);
    const auto of = [&](Index row, Index count, const auto& scale) {
      return remaining(static_cast<Index>(s) * SteadyHistory::of_species + row, count, [&](Index slot) {
        const Primitives& gas = level.species[s][slot].gas;
        if (row == SteadyHistory::density) return 1 / std::max(gas.density, sparse);
        return is_physical(gas) ? std::min(1.0, gas.density / sparse) / scale(gas.temperature) : 0;
      });
    };
    const auto one = [](double /*theta*/) { return 1.0; };
    const auto heat = [](double theta) { return theta; };
    const auto flow = [&](double theta) { return std::max(history_.peaks[s], kFaint * std::sqrt(theta)); };
    return std::max({of(SteadyHistory::density, 1, one), of(SteadyHistory::entropy, 1, one),
                     of(SteadyHistory::temperature, 1, heat), of(SteadyHistory::velocity, 3, flow),
                     of(SteadyHistory::stress, 6, heat), of(SteadyHistory::heat_flux, 3, [](double theta) {
                       return 2.5 * theta * std::sqrt(theta);
                     })});
  }

  /// Any other field follows from the moments.
  double field_distance(const Level<T>& level) const {
    if (!problem_.field.traits[FieldTraits::is_stepped]) return 0;
    const double energy = largest([&](Index slot) {
      double sum = 0;
      for (std::size_t s = 0; s < level.species.size(); ++s)
        sum += problem_.species[s].mass * level.species[s][slot].measured.energy;
      return sum;
    });
    const double scale =
        std::max(history_.peaks.back(), kFaint * std::sqrt(energy / problem_.field.epsilon0));
    return scale > 0 ? remaining(rows_ - 6, 6, [&](Index /*slot*/) { return 1 / scale; }) : 0;
  }

  /// Of the quantity in these rows.
  template <class Weight>
  double remaining(Index row, Index count, const Weight& weight_of) const {
    SampleDistances distances = SampleDistances::Zero();
    for (Index slot = 0; slot < problem_.partition.owned(); ++slot) {
      const double weight = weight_of(slot);
      const auto sample = [&](int i) { return history_.samples.col(slot).segment(i * rows_ + row, count); };
      for (int late = 1; late < SteadyHistory::kSamples; ++late) {
        for (int early = 0; early < late; ++early) {
          const double distance = weight * (sample(late) - sample(early)).cwiseAbs().maxCoeff();
          distances(early, late) = std::max(distances(early, late), distance);
        }
      }
    }
    communicator(problem_.processes).maximum(distances.data(), static_cast<int>(distances.size()));
    return remaining_change(distances, history_.steps.back() - history_.steps[1]);
  }

  const Problem& problem_;
  SteadyHistory& history_;
  Index rows_;
  std::vector<HigherQuadrature<T>> higher_;
};

}  // namespace ttkin::detail
