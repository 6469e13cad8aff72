#pragma once

#include <ttkin/collisions/dougherty.hpp>
#include <ttkin/collisions/exchange.hpp>
#include <ttkin/velocity/collisions.hpp>

namespace ttkin::detail {

/// Dougherty's collisions among several species:
///
///   Q_s = Σ_r ν_sr ∇·[(T_sr/m_s) ∇f_s + (v − u_r) f_s],   T_sr = (m_r T_s + m_s T_r + m_s m_r |u_s −
///   u_r|²/3)/(m_s + m_r)
///
/// The moments obey equations of their own, which are solved first. A species' sum over r is then one
/// Fokker–Planck operator, towards the mean of the u_r and T_sr, and its stage is linear.
template <class T>
class DoughertyMixture final : public CollisionModel<T> {
 public:
  DoughertyMixture(std::vector<VelocityGrid> grids, const std::vector<double>& masses,
                   std::vector<CollidingPair> pairs, Flux flux)
      : grids_(std::move(grids)),
        masses_(masses),
        pairs_(std::move(pairs)),
        flux_(flux),
        exchange_(masses, grids_.size()),
        frequencies_(pairs_.size()),
        operators_(masses.size()) {}

  void exchange(const CollisionSite& site, Stages<T>& species) override {
    start_.clear();
    for (const ImplicitStage<T>& stage : species) start_.push_back(stage.moments);
    if (species[0].method() != Implicit::sdirk2 || !step_by_sdirk2(site, species)) {
      for (ImplicitStage<T>& stage : species) stage.drift = {};
      step_by_euler(site, site.duration, start_, species);
      add_drifts(site.duration, species);
    }
    for (std::size_t s = 0; s < species.size(); ++s) species[s].moments = end_[s];
    exchange_.tell_fixed(start_, coupling_, end_, species);
  }

  void solve(const CollisionSite& /*site*/, Stages<T>& species) override {
    for (std::size_t s = 0; s < grids_.size(); ++s) {
      ImplicitStage<T>& stage = species[s];
      if (!stage.has_gas || stage.drift.tau == 0 || stage.is_solved()) continue;
      stage.report.equilibrium = stage.moments.primitives();
      set_fokker_planck(grids_[s], {1, stage.drift.velocity, stage.drift.temperature}, flux_, operators_[s]);
      stage.solve(operators_[s], stage.drift.tau);
    }
  }

  /// Of the last exchange, for a model that solves it anew together with its own.
  const Eigen::MatrixXd& coupling() const { return coupling_; }

  /// Sets the drifts for the moments that such a model has found.
  void aim_at(const std::vector<Moments>& moments, const CollisionSite& site, Stages<T>& species) {
    end_ = moments;
    for (ImplicitStage<T>& stage : species) stage.drift = {};
    add_drifts(site.duration, species);
  }

 private:
  /// Of second order, as the split scheme's relaxation must be. It can overshoot, and is then given up.
  bool step_by_sdirk2(const CollisionSite& site, Stages<T>& species) {
    const double gamma = 1 - std::sqrt(0.5);
    step_by_euler(site, gamma * site.duration, start_, species);
    add_drifts((1 - gamma) * site.duration, species);
    second_ = start_;
    for (std::size_t s = 0; s < second_.size(); ++s)
      second_[s] += (1 - gamma) / gamma * (end_[s] + -1 * start_[s]);
    step_by_euler(site, gamma * site.duration, second_, species);
    add_drifts(gamma * site.duration, species);
    for (std::size_t s = 0; s < end_.size(); ++s) {
      if (species[s].has_gas && !is_physical(end_[s].primitives())) return false;
    }
    return true;
  }

  /// The frequencies are those of the step's end, by iteration.
  void step_by_euler(const CollisionSite& site, double dt, const std::vector<Moments>& from,
                     const Stages<T>& species) {
    find_frequencies(site, from, species, 1);
    for (int iteration = 0; iteration < 200; ++iteration) {
      coupling_.setZero(static_cast<Index>(from.size()), static_cast<Index>(from.size()));
      for (std::size_t p = 0; p < pairs_.size(); ++p) {
        const Index s = pairs_[p].first;
        const Index r = pairs_[p].second;
        if (s != r)
          coupling_(std::min(s, r), std::max(s, r)) += dt * frequencies_[p] * masses_[s] * from[s].density;
      }
      exchange_.step(from, coupling_, end_);
      // A frequency that falls steeply with T makes the iteration swing, and shorter moves calm it.
      if (find_frequencies(site, end_, species, iteration < 10 ? 1 : iteration < 60 ? 0.5 : 0.2) < 1e-12)
        return;
    }
    fail<NumericalError>("the collision frequencies and the temperatures that they depend on do not settle");
  }

  /// Moves each frequency by this share of the way to that of the moments. Returns the largest relative way.
  double find_frequencies(const CollisionSite& site, const std::vector<Moments>& moments,
                          const Stages<T>& species, double share) {
    double way = 0;
    for (std::size_t p = 0; p < pairs_.size(); ++p) {
      const Index s = pairs_[p].first;
      const Index r = pairs_[p].second;
      const double found =
          species[s].has_gas && species[r].has_gas
              ? pairs_[p].frequency.at(site, usable_gas(moments[s], s), usable_gas(moments[r], r))
              : 0;
      if (found != frequencies_[p])
        way = std::max(way, std::abs(found - frequencies_[p]) / std::max(found, frequencies_[p]));
      frequencies_[p] = share == 1 ? found : frequencies_[p] + share * (found - frequencies_[p]);
    }
    return way;
  }

  /// A stage with negative weights can pose a temperature below zero, which the exchange then mends. Until it
  /// has, the coldest that the grid can hold stands in.
  Primitives usable_gas(const Moments& moments, Index s) const {
    Primitives gas = moments.primitives();
    if (!(gas.temperature > 0) && s < static_cast<Index>(grids_.size()))
      gas.temperature = std::pow(grids_[s].axis(0).spacing() / 2, 2);
    return gas;
  }

  void add_drifts(double dt, Stages<T>& species) const {
    const auto add = [&](Index s, Index r, double tau) {
      const Primitives own = usable_gas(end_[s], s);
      const Primitives other = usable_gas(end_[r], r);
      const double share = masses_[r] / (masses_[s] + masses_[r]);
      const double temperature =
          share * (own.temperature + other.temperature + (own.velocity - other.velocity).squaredNorm() / 3);
      species[s].drift.add(tau, other.velocity, temperature);
    };
    for (std::size_t p = 0; p < pairs_.size(); ++p) {
      const Index s = pairs_[p].first;
      const Index r = pairs_[p].second;
      if (frequencies_[p] == 0) continue;
      add(s, r, dt * frequencies_[p]);
      if (s != r)
        add(r, s, dt * frequencies_[p] * (masses_[s] / masses_[r]) * (end_[s].density / end_[r].density));
    }
  }

  std::vector<VelocityGrid> grids_;
  std::vector<double> masses_;
  std::vector<CollidingPair> pairs_;
  Flux flux_;
  MomentExchange exchange_;
  std::vector<double> frequencies_;  // of each pair
  Eigen::MatrixXd coupling_;
  std::vector<Moments> start_, second_, end_;
  std::vector<AxisOperators<T>> operators_;
};

/// Species that meet only themselves, and have no relaxation, need no exchange.
template <class T>
void add_dougherty(const Mixture& mixture, const std::vector<CollidingPair>& pairs,
                   CollisionModels<T>& models) {
  if (models.empty() &&
      std::all_of(pairs.begin(), pairs.end(), [](const CollidingPair& p) { return p.first == p.second; })) {
    for (const CollidingPair& pair : pairs)
      models.push_back(std::make_unique<Dougherty<T>>(pair.first, mixture.grids[pair.first], pair.frequency,
                                                      mixture.flux));
  } else if (!pairs.empty()) {
    models.push_back(
        std::make_unique<DoughertyMixture<T>>(mixture.grids, mixture.masses, pairs, mixture.flux));
  }
}

}  // namespace ttkin::detail
