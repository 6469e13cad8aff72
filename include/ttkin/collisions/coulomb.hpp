#pragma once

#include <ttkin/collisions/coulomb_iterate.hpp>
#include <ttkin/collisions/exchange.hpp>
#include <ttkin/collisions/landau_operator.hpp>

namespace ttkin::detail {

/// Landau's collisions among several species, implicit by iteration:
///
///   1. Convolve each f into the D and W that it gives its partners.
///   2. Exchange momentum and energy. Between Maxwellians the exchange has Dougherty's form, which is solved
///      implicitly. What Landau's operator does beyond that is taken from the iterate.
///   3. Solve each species' linear equation by the five substeps, and restore its moments.
template <class T>
class Coulomb final : public CollisionModel<T> {
 public:
  /// A pair's frequency is its strength γ.
  Coulomb(const std::vector<VelocityGrid>& grids, const std::vector<double>& masses,
          const std::vector<CollidingPair>& pairs)
      : masses_(masses), exchange_(masses, grids.size()) {
    for (const VelocityGrid& grid : grids) iterates_.emplace_back(grid);
    for (const CollidingPair& pair : pairs) {
      const auto add = [&](Index s, Index r, bool measures) {
        links_.push_back(
            {s, r, pair, measures, {grids[s], masses[s], grids[is_fixed(r) ? s : r], masses[r]}});
      };
      if (is_fixed(std::max(pair.first, pair.second))) {
        add(std::min(pair.first, pair.second), std::max(pair.first, pair.second), true);
        continue;
      }
      // The energy that a light species loses is far below the error of its scattering, so the heavy one
      // tells.
      const auto [light, heavy] = masses[pair.first] < masses[pair.second]
                                      ? std::pair{pair.first, pair.second}
                                      : std::pair{pair.second, pair.first};
      add(heavy, light, heavy != light);
      if (heavy != light) add(light, heavy, false);
    }
  }

  /// A stage with negative weights can pose a temperature below zero, which the solve then mends. Until it
  /// has, the coldest that the grid can hold stands in.
  void exchange(const CollisionSite& /*site*/, Stages<T>& species) override {
    for (const Link& link : links_) {
      ImplicitStage<T>& stage = species[link.s];
      const Primitives posed = stage.moments.primitives();
      if (link.s == link.r || !stage.needs_gas || !(posed.temperature <= 0)) continue;
      const double thermal = iterates_[link.s].grid().axis(0).spacing() / 2;
      stage.moments = Moments::of({posed.density, posed.velocity, thermal * thermal});
    }
  }

  void solve(const CollisionSite& site, Stages<T>& species) override {
    if (!start(site, species)) return;
    for (iterations_ = 1; iterate(site, species) > 1; ++iterations_) {
      if (iterations_ == kMostIterations) {
        fail<NumericalError>("the iteration for Coulomb collisions does not converge in ", kMostIterations,
                             " rounds", remedy());
      }
    }
    for (std::size_t s = 0; s < species.size(); ++s) species[s].moments = moments_[s];
    exchange_.tell_fixed(posed_, coupling_, moments_, species);
    for (std::size_t s = 0; s < species.size(); ++s) {
      if (taus_[s] > 0) iterates_[s].deliver(species[s], taus_[s]);
    }
  }

  /// Of the last stage.
  int iterations() const { return iterations_; }

 private:
  using Bases = typename LandauCoefficients<T>::Bases;

  /// Of an iteration's change, relative to the departure from equilibrium, and relative to f.
  static constexpr double kTolerance = 2e-3, kFloor = 1e-11;
  static constexpr int kMostIterations = 100, kIterationsWithFreeBases = 3;
  /// A species' equation is scaled down to the first number of collision times with one partner. It keeps the
  /// second number of those for the energy, which a light species exchanges slowly.
  static constexpr double kMostTau = 1e5, kLeastEnergyTau = 50;

  /// What species r does to species s.
  struct Link {
    Index s, r;
    CollidingPair pair;
    bool measures_exchange;
    LandauOperator<T> landau;
    double dose = 0;  // γ times the duration
  };

  bool is_fixed(Index s) const { return s >= static_cast<Index>(iterates_.size()); }
  Primitives gas(Index s) const { return moments_[s].primitives(); }

  /// Returns whether any species collides.
  bool start(const CollisionSite& site, Stages<T>& species) {
    moments_.clear();
    for (const ImplicitStage<T>& stage : species) moments_.push_back(stage.moments);
    posed_ = moments_;
    for (const Link& link : links_) posed_[link.s] = species[link.s].posed_moments();
    const auto has_gas = [&](Index s) { return species[s].has_gas && is_physical(gas(s)); };
    for (Link& link : links_) link.dose = has_gas(link.s) && has_gas(link.r) ? dose_of(link, site) : 0;
    exchange_moments(false);
    for (const Link& link : links_) {
      if (species[link.s].needs_gas) require_gas(link.s);
      // In a uniform plasma a drift between two species is a signal, of which a part deforms the light one.
      // Their temperatures differ by the grids' errors too, which must not hide that one's faint current.
      Signal& signal = species[link.s].signal;
      if (link.dose == 0 || !signal.is_uniform) continue;
      signal.size =
          std::max(signal.size, masses_[link.s] > masses_[link.r] ? slip_of(link) : drift_of(link) / 3);
    }
    taus_.assign(species.size(), 0);
    for (std::size_t s = 0; s < species.size(); ++s) {
      double fastest = 0, of_energy = 0;
      for (const Link& link : links_) {
        if (link.s != static_cast<Index>(s) || link.dose == 0) continue;
        const double tau = collision_times(link.dose, link.s, link.r);
        taus_[s] += tau;
        fastest = std::max(fastest, tau);
        of_energy += tau * std::min(1.0, masses_[s] / masses_[link.r]);
      }
      if (taus_[s] == 0) continue;
      const double share = std::min(1.0, std::max(kMostTau / fastest, kLeastEnergyTau / of_energy));
      iterates_[s].start(species[s], gas(s), std::min(taus_[s], kMostTau / share), share);
    }
    return *std::max_element(taus_.begin(), taus_.end()) > 0;
  }

  /// Returns the largest change, over what is allowed.
  double iterate(const CollisionSite& site, Stages<T>& species) {
    const bool frozen = iterations_ > kIterationsWithFreeBases;
    const Bases bases = frozen ? Bases::frozen : iterations_ == 1 ? Bases::fresh : Bases::previous;
    for (Link& link : links_) {
      if (link.dose == 0) continue;
      link.dose = std::max(dose_of(link, site), std::numeric_limits<double>::min());
      if (is_fixed(link.r)) {
        link.landau.coefficients.compute(species[link.r].held);
      } else {
        link.landau.coefficients.compute(iterates_[link.r].f(), gas(link.r), bases,
                                         iterates_[link.r].change());
      }
    }
    exchange_moments(true);
    double worst = 0;
    for (std::size_t s = 0; s < species.size(); ++s) {
      if (taus_[s] == 0) continue;
      CoulombIterate<T>& own = iterates_[s];
      own.j.clear();
      double slip = 0;
      for (const Link& link : links_) {
        if (link.s != static_cast<Index>(s) || link.dose == 0) continue;
        link.landau.add_to(own.j, own.share() * link.dose, gas(link.s), gas(link.r));
        slip = std::max(slip, slip_of(link));
      }
      own.improve(species[s], gas(s), frozen);
      worst = std::max(worst, own.change() / (kTolerance * (own.departure() + slip) + kFloor));
    }
    return worst;
  }

  const char* remedy() const {
    for (std::size_t s = 0; s < taus_.size(); ++s) {
      if (taus_[s] > 0 && iterates_[s].has_missed_moments())
        return ", since a step this long overshoots the relaxation and leaves f negative; use a shorter one";
    }
    return "; use a shorter step, a higher rank or more velocity points";
  }

  void require_gas(Index s) const {
    if (is_physical(gas(s))) return;
    fail<NumericalError>("a stage with Coulomb collisions gave a species the temperature ",
                         masses_[s] * gas(s).temperature, "; use a shorter step");
  }

  double dose_of(const Link& link, const CollisionSite& site) const {
    return site.duration * link.pair.frequency.at(site, gas(link.pair.first), gas(link.pair.second));
  }

  /// How many of its collision times with r species s goes through. Within one species they are Braginskii's.
  double collision_times(double dose, Index s, Index r) const {
    return M_SQRT2 * M_2_SQRTPI / 3 * (dose / masses_[s] / masses_[s]) * gas(r).density /
           (gas(s).temperature * std::sqrt(gas(s).temperature + gas(r).temperature));
  }

  double drift_of(const Link& link) const {
    const Primitives own = gas(link.s), other = gas(link.r);
    return (own.velocity - other.velocity).norm() / std::sqrt(own.temperature + other.temperature);
  }

  /// How far the two Maxwellians are from a common one.
  double slip_of(const Link& link) const {
    const Primitives own = gas(link.s), other = gas(link.r);
    return drift_of(link) +
           std::abs(std::log(masses_[link.s] / masses_[link.r] * own.temperature / other.temperature));
  }

  /// The duration times κ. It is exact for Maxwellians whose drift is far below or above their thermal speed.
  double coupling_of(const Link& link) const {
    const Primitives own = gas(link.s), other = gas(link.r);
    const double speed_cubed = 3 * M_SQRT2 / M_2_SQRTPI * std::pow(own.temperature + other.temperature, 1.5) +
                               std::pow((own.velocity - other.velocity).norm(), 3);
    return 2 * link.dose * (1 / masses_[link.s] + 1 / masses_[link.r]) * own.density * other.density /
           speed_cubed;
  }

  /// No true exchange is far above all that the two species have. The iterates' errors times a huge dose can
  /// be, and then its rounding would spoil the conservation.
  void bound(Moments& exchanged, Index s, Index r) const {
    const Moments both = masses_[s] * moments_[s] + masses_[r] * moments_[r];
    const double most_energy = 10 * both.energy, most_momentum = 10 * std::sqrt(both.density * both.energy);
    exchanged.energy = std::clamp(exchanged.energy, -most_energy, most_energy);
    exchanged.momentum *= most_momentum / std::max(exchanged.momentum.norm(), most_momentum);
  }

  void exchange_moments(bool with_iterates) {
    const auto count = static_cast<Index>(masses_.size());
    coupling_.setZero(count, count);
    before_ = posed_;
    for (Link& link : links_) {
      if (!link.measures_exchange || link.dose == 0) continue;
      const Index s = link.s, r = link.r;
      const double coupling = coupling_(std::min(s, r), std::max(s, r)) = coupling_of(link);
      if (!with_iterates) continue;
      Moments beyond = masses_[s] * link.landau.rates(iterates_[s].f(), link.dose, gas(s), gas(r)) +
                       -coupling * exchange_.rates(s, gas(s), r, gas(r));
      if (std::min(iterates_[s].share(), is_fixed(r) ? 1 : iterates_[r].share()) < 1) bound(beyond, s, r);
      // Scattering on a heavy species that is fixed changes no energy in its frame.
      if (is_fixed(r) && masses_[r] > 4 * masses_[s]) beyond.energy = gas(r).velocity.dot(beyond.momentum);
      before_[s] += 1 / masses_[s] * beyond;
      if (!is_fixed(r)) before_[r] += -1 / masses_[r] * beyond;
    }
    exchange_.step(before_, coupling_, moments_);
    for (const Link& link : links_) {
      if (link.dose > 0) require_gas(link.s);
    }
  }

  std::vector<double> masses_;
  std::vector<Link> links_;
  std::vector<CoulombIterate<T>> iterates_;
  std::vector<double> taus_;  // each species' collision times in the stage
  std::vector<Moments> posed_, before_, moments_;
  MomentExchange exchange_;
  Eigen::MatrixXd coupling_;
  int iterations_ = 0;
};

template <class T>
void add_coulomb(const Mixture& mixture, const std::vector<CollidingPair>& pairs,
                 CollisionModels<T>& models) {
  if constexpr (std::is_same_v<T, double>) {
    if (!pairs.empty()) models.push_back(std::make_unique<Coulomb<T>>(mixture.grids, mixture.masses, pairs));
  } else {
    require(pairs.empty(), "coulomb collisions need more digits than float has; use Plasma<double>");
  }
}

}  // namespace ttkin::detail
