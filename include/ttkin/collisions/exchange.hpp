#pragma once

#include <ttkin/collisions/model.hpp>

// What Dougherty's collisions between species do to their moments. With ρ = mn, and a coupling
// κ_sr = ρ_s ν_sr = ρ_r ν_rs,
//
//   ρ_s du_s/dt = Σ_r κ_sr (u_r − u_s)
//       dE_s/dt = Σ_r κ_sr [3 (T_r − T_s) − (u_s − u_r)·(m_s u_s + m_r u_r)] / (m_s + m_r)
//
// where E = ½ρ|u|² + (3/2) nT. Each pair's terms cancel in the sums over the species.

namespace ttkin::detail {

/// Solves w_s x_s + Σ_r c_sr (x_s − x_r) = b_s for symmetric c ≥ 0 and w > 0, and overwrites b with x. An
/// eliminated unknown passes its weight on by additions alone, so w is not lost beside c however large c is.
template <class Value>
void solve_coupled(std::vector<double>& w, Eigen::MatrixXd& c, std::vector<Value>& b) {
  const auto count = static_cast<Index>(w.size());
  for (Index k = 0; k < count; ++k) {
    const double pivot = w[k] + c.row(k).tail(count - k - 1).sum();
    for (Index s = k + 1; s < count; ++s) {
      const double share = c(k, s) / pivot;
      w[s] += share * w[k];
      b[s] += share * b[k];
      for (Index r = s + 1; r < count; ++r) c(s, r) += share * c(k, r);
    }
    w[k] = pivot;
  }
  for (Index k = count - 1; k >= 0; --k) {
    for (Index s = k + 1; s < count; ++s) b[k] += c(k, s) * b[s];
    b[k] /= w[k];
  }
}

/// One backward Euler step of these equations. Moments are those of f, and so per unit of mass.
class MomentExchange {
 public:
  /// The species from number `kinetic` on are fixed.
  MomentExchange(std::vector<double> masses, std::size_t kinetic)
      : kinetic_(static_cast<Index>(kinetic)),
        masses_(std::move(masses)),
        weights_(masses_.size()),
        velocities_(masses_.size()),
        temperatures_(masses_.size()) {}

  /// The momentum and energy that s gains from r, for a coupling of 1.
  Moments rates(Index s, const Primitives& own, Index r, const Primitives& other) const {
    const Vector3 slip = other.velocity - own.velocity;
    const double heat = 3 * (masses_[r] * other.temperature - masses_[s] * own.temperature);
    const double work = slip.dot(masses_[s] * own.velocity + masses_[r] * other.velocity);
    return {0, slip, (heat + work) / (masses_[s] + masses_[r])};
  }

  /// coupling(s, r) is the step times κ_sr, for s < r. A species with no coupling keeps its moments.
  void step(const std::vector<Moments>& before, const Eigen::MatrixXd& coupling,
            std::vector<Moments>& after) {
    const auto count = static_cast<Index>(masses_.size());
    const auto is_coupled = [&](Index s) { return coupling.row(s).sum() + coupling.col(s).sum() > 0; };
    for (Index s = 0; s < count; ++s) {
      weights_[s] = is_coupled(s) ? inertia(s) * masses_[s] * before[s].density : 1;
      velocities_[s] = (is_coupled(s) ? inertia(s) : 1) * masses_[s] * before[s].momentum;
    }
    work_ = coupling;
    solve_coupled(weights_, work_, velocities_);

    for (Index s = 0; s < count; ++s) {
      weights_[s] = is_coupled(s) ? inertia(s) * 1.5 * before[s].density : 1;
      temperatures_[s] =
          inertia(s) * masses_[s] * (before[s].energy - before[s].density * velocities_[s].squaredNorm() / 2);
    }
    for (Index s = 0; s < count; ++s) {
      for (Index r = s + 1; r < count; ++r) {
        const double rate = coupling(s, r) / (masses_[s] + masses_[r]);
        work_(s, r) = 3 * rate;
        if (rate == 0) continue;
        const double work =
            rate *
            (velocities_[s] - velocities_[r]).dot(masses_[s] * velocities_[s] + masses_[r] * velocities_[r]);
        temperatures_[s] -= work;
        temperatures_[r] += work;
      }
    }
    solve_coupled(weights_, work_, temperatures_);

    after.resize(count);
    for (Index s = 0; s < count; ++s) {
      after[s] = is_coupled(s) && s < kinetic_
                     ? Moments::of({before[s].density, velocities_[s], temperatures_[s] / masses_[s]})
                     : before[s];
    }
  }

  /// Gives the fixed species what the others have lost between two times: to each what its coupling accounts
  /// for, and the rest in proportion to those couplings.
  template <class T>
  void tell_fixed(const std::vector<Moments>& before, const Eigen::MatrixXd& coupling,
                  const std::vector<Moments>& after, Stages<T>& species) const {
    const auto count = static_cast<Index>(masses_.size());
    const double all = coupling.rightCols(count - kinetic_).sum();
    if (all == 0) return;
    Moments rest;
    for (Index s = 0; s < kinetic_; ++s) rest += masses_[s] * (before[s] + -1 * after[s]);
    rest.density = 0;
    for (Index r = kinetic_; r < count; ++r) {
      for (Index s = 0; s < kinetic_ && coupling.col(r).sum() < all; ++s) {
        if (coupling(s, r) == 0) continue;
        const Moments gained = coupling(s, r) * rates(r, species[r].held, s, after[s].primitives());
        species[r].taken_up += gained;
        rest += -1 * gained;
      }
    }
    for (Index r = kinetic_; r < count; ++r) species[r].taken_up += coupling.col(r).sum() / all * rest;
  }

 private:
  /// A fixed species acts as one so dense that nothing moves it.
  double inertia(Index s) const { return s < kinetic_ ? 1 : 0x1p100; }

  Index kinetic_;
  std::vector<double> masses_, weights_;
  std::vector<Vector3> velocities_;
  std::vector<double> temperatures_;
  Eigen::MatrixXd work_;
};

}  // namespace ttkin::detail
