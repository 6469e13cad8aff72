#pragma once

#include <ttkin/collisions/dougherty_mixture.hpp>
#include <ttkin/linalg/constants.hpp>

namespace ttkin::detail {

/// What species r does to species s.
struct CoulombLink {
  Index s, r;
  CollidingPair pair;
  double dose = 0;  // γ times the duration
};

/// The pairs with Coulomb collisions in one cell, and the species' moments as a stage's iteration moves them.
/// Between Maxwellians the exchange has Dougherty's form, which is solved implicitly. What Landau's operator
/// does beyond that is measured on an iterate. A gas's temperature is T/m here.
template <class T>
class CoulombLinks {
 public:
  /// A pair's frequency is its strength γ. The exchange is solved together with that of `others`, if there
  /// are any.
  CoulombLinks(const Mixture& mixture, const std::vector<CollidingPair>& pairs, DoughertyMixture<T>* others)
      : kinetic_(static_cast<Index>(mixture.grids.size())),
        masses_(mixture.masses),
        others_(others),
        exchange_(masses_, mixture.grids.size()),
        from_outside_(masses_.size()) {
    for (const CollidingPair& pair : pairs) {
      if (!is_fixed(pair.first)) all_.push_back({pair.first, pair.second, pair});
      if (!is_fixed(pair.second) && pair.first != pair.second)
        all_.push_back({pair.second, pair.first, pair});
    }
  }

  const std::vector<CoulombLink>& all() const { return all_; }
  bool is_fixed(Index s) const { return s >= kinetic_; }
  double mass(Index s) const { return masses_[s]; }
  const Moments& moments(Index s) const { return moments_[s]; }
  Primitives gas(Index s) const { return moments_[s].primitives(); }
  /// What a term of the user's gives to a species in the stage.
  Moments& from_outside(Index s) { return from_outside_[s]; }

  /// Lets the Maxwellians exchange.
  void start(const CollisionSite& site, Stages<T>& species) {
    moments_.clear();
    posed_.clear();
    for (const ImplicitStage<T>& stage : species) {
      moments_.push_back(stage.moments);
      posed_.push_back(stage.posed_moments());
    }
    std::fill(from_outside_.begin(), from_outside_.end(), Moments{});
    const auto has_gas = [&](Index s) { return species[s].has_gas && is_physical(gas(s)); };
    for (CoulombLink& link : all_) link.dose = has_gas(link.s) && has_gas(link.r) ? dose_of(link, site) : 0;
    exchange(site, species, [](std::size_t) { return std::optional<Moments>(); });
    for (const CoulombLink& link : all_) {
      if (species[link.s].needs_gas) require_gas(link.s);
      // In a uniform plasma a drift between two species is a signal, of which a part deforms the light one.
      // Their temperatures differ by the grids' errors too, which must not hide that one's faint current.
      Signal& signal = species[link.s].signal;
      if (link.dose == 0 || !signal.is_uniform) continue;
      signal.size = std::max(signal.size, mass(link.s) > mass(link.r) ? slip_of(link) : drift_of(link) / 3);
    }
  }

  /// From the present moments. Returns the largest relative change.
  double renew_doses(const CollisionSite& site) {
    double change = 0;
    for (CoulombLink& link : all_) {
      if (link.dose == 0) continue;
      const double dose = std::max(dose_of(link, site), std::numeric_limits<double>::min());
      change = std::max(change, std::abs(dose / std::exchange(link.dose, dose) - 1));
    }
    return change;
  }

  /// Whether a link stands for its pair, if the pair is seen from its heavier or its lighter species.
  bool tells(const CoulombLink& link, bool heavier) const {
    if (link.s == link.r || link.dose == 0) return false;
    const bool is_heavier =
        mass(link.s) == mass(link.r) ? link.s == link.pair.first : mass(link.s) > mass(link.r);
    return is_fixed(link.r) || is_heavier == heavier;
  }

  /// For one link of each pair, beyond(its number) may give what its species gains beyond the Maxwellians'
  /// exchange.
  template <class Beyond>
  void exchange(const CollisionSite& site, Stages<T>& species, const Beyond& beyond) {
    const auto count = static_cast<Index>(masses_.size());
    coupling_.setZero(count, count);
    if (others_ != nullptr) coupling_ = others_->coupling();
    before_ = posed_;
    for (Index s = 0; s < kinetic_; ++s) before_[s] += from_outside_[s];
    for (std::size_t i = 0; i < all_.size(); ++i) {
      const Index s = all_[i].s, r = all_[i].r;
      if (tells(all_[i], true)) coupling_(std::min(s, r), std::max(s, r)) += coupling_of(all_[i]);
      const std::optional<Moments> gained = beyond(i);
      if (!gained) continue;
      before_[s] += 1 / mass(s) * *gained;
      if (!is_fixed(r)) before_[r] += -1 / mass(r) * *gained;
    }
    exchange_.step(before_, coupling_, moments_);
    for (const CoulombLink& link : all_) {
      if (link.dose > 0) require_gas(link.s);
    }
    if (others_ != nullptr) others_->aim_at(moments_, site, species);
  }

  /// From the moments of Q_sr, times the duration.
  Moments beyond_maxwellians(const CoulombLink& link, const Moments& rates) const {
    return mass(link.s) * rates +
           -coupling_of(link) * exchange_.rates(link.s, gas(link.s), link.r, gas(link.r));
  }

  /// No true exchange is far above all that the two species have. The iterates' errors times a huge dose can
  /// be, and then its rounding would spoil the conservation.
  Moments bounded(const CoulombLink& link, Moments gained) const {
    const Moments both = mass(link.s) * moments_[link.s] + mass(link.r) * moments_[link.r];
    const double most_energy = 10 * both.energy, most_momentum = 10 * std::sqrt(both.density * both.energy);
    gained.energy = std::clamp(gained.energy, -most_energy, most_energy);
    gained.momentum *= most_momentum / std::max(gained.momentum.norm(), most_momentum);
    return gained;
  }

  void finish(Stages<T>& species) {
    for (std::size_t s = 0; s < species.size(); ++s) {
      species[s].moments = moments_[s];
      species[s].taken_up = {};
      species[s].report.outside_work = from_outside_[s].energy;
      posed_[s] += from_outside_[s];
    }
    exchange_.tell_fixed(posed_, coupling_, moments_, species);
  }

  /// How many of its collision times with r species s goes through. Within one species they are Braginskii's.
  double collision_times(const CoulombLink& link) const {
    const Primitives own = gas(link.s), other = gas(link.r);
    return kRootTwo * kTwoOverRootPi / 3 * (link.dose / mass(link.s) / mass(link.s)) * other.density /
           (own.temperature * std::sqrt(own.temperature + other.temperature));
  }

  /// The same with all partners.
  double collision_times(Index s) const {
    double sum = 0;
    for (const CoulombLink& link : all_) sum += link.s == s && link.dose > 0 ? collision_times(link) : 0;
    return sum;
  }

  double drift_of(const CoulombLink& link) const {
    const Primitives own = gas(link.s), other = gas(link.r);
    return (own.velocity - other.velocity).norm() / std::sqrt(own.temperature + other.temperature);
  }

  /// How far the two Maxwellians are from a common one.
  double slip_of(const CoulombLink& link) const {
    return drift_of(link) + std::abs(std::log(mass(link.s) / mass(link.r) * gas(link.s).temperature /
                                              gas(link.r).temperature));
  }

 private:
  void require_gas(Index s) const {
    if (is_physical(gas(s))) return;
    fail<NumericalError>("a stage with Coulomb collisions gave a species the temperature ",
                         mass(s) * gas(s).temperature, "; use a shorter step");
  }

  double dose_of(const CoulombLink& link, const CollisionSite& site) const {
    return site.coulomb_share * site.duration *
           link.pair.frequency.at(site, gas(link.pair.first), gas(link.pair.second));
  }

  /// The duration times κ. It is exact for Maxwellians whose drift is far below or above their thermal speed.
  double coupling_of(const CoulombLink& link) const {
    const Primitives own = gas(link.s), other = gas(link.r);
    const auto cubed_root = [](double square) { return square * std::sqrt(square); };
    const double speed_cubed =
        3 * kRootTwo / kTwoOverRootPi * cubed_root(own.temperature + other.temperature) +
        cubed_root((own.velocity - other.velocity).squaredNorm());
    return 2 * link.dose * (1 / mass(link.s) + 1 / mass(link.r)) * own.density * other.density / speed_cubed;
  }

  Index kinetic_;
  std::vector<double> masses_;
  std::vector<CoulombLink> all_;
  DoughertyMixture<T>* others_;
  MomentExchange exchange_;
  std::vector<Moments> from_outside_, posed_, before_, moments_;
  Eigen::MatrixXd coupling_;
};

}  // namespace ttkin::detail
