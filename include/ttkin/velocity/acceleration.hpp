#pragma once

#include <ttkin/linalg/ramp.hpp>
#include <ttkin/linalg/upwind.hpp>
#include <ttkin/velocity/face_weights.hpp>
#include <ttkin/velocity/force.hpp>
#include <ttkin/velocity/measured_terms.hpp>

namespace ttkin::detail {

/// Σ |F_d| / Δv_d: the velocity intervals that a force carries f across in a unit of time.
inline double force_rate(const VelocityGrid& grid, const Vector3& force) {
  const Vector3 per_spacing(1 / grid.axis(0).spacing(), 1 / grid.axis(1).spacing(),
                            1 / grid.axis(2).spacing());
  return force.cwiseAbs().dot(per_spacing);
}

/// Adds the exact moments of −impulse·∇ᵥf. Those of its differences leak through the velocity box's edge.
inline void add_force_moments(const Moments& of_f, const Vector3& impulse, Moments& sum) {
  sum.momentum += of_f.density * impulse;
  sum.energy += impulse.dot(of_f.momentum);
}

/// A force's contribution to a stage: the terms of −Δt F·∇ᵥf by upwind differences, with f zero outside the
/// box.
template <class T>
class Acceleration {
 public:
  /// The order is 2, 3 or 5. The limiter, which is for order 5, needs the cells' marginals.
  Acceleration(const VelocityGrid& grid, int order, bool limited)
      : grid_(grid), order_(order), limited_(limited) {}

  /// Δt is a stage's share of the step, and may be negative. Upwind is still where the force comes from.
  /// The limited stencil has at least this share, and a linear one of ninth order may have the rest.
  void add(const Cell<T>& cell, const Vector3& force, double dt, double least_limited,
           MeasuredTerms<T>& terms) {
    const Vector3 impulse = dt * force;
    for (int d = 0; d < 3; ++d) {
      if (impulse[d] == 0) continue;
      const int direction = force[d] > 0 ? 1 : -1;
      const double cells_moved = direction * impulse[d] / grid_.axis(d).spacing();
      if (order_ == 5) {
        const double share = least_limited < 1 ? std::max(least_limited, need_of_limiter(cell, d)) : 1;
        if (share > 0)
          push_by_faces(cell, d, direction, static_cast<T>(share * cells_moved), terms.target(cell, d));
        if (share < 1)
          push_linearly(cell.f.core(d), direction, (1 - share) * cells_moved, terms.target(cell, d));
      } else {
        push_core<T>(cell.f.core(d), direction, cells_moved, order_ == 3 ? Upwind::third : Upwind::second,
                     terms.target(cell, d));
      }
    }
  }

  /// After add(), the heat that the limiter has given a fast beam that is thinner than 1.5 Δv. The beam
  /// cannot shed it again, so a restoration of the exact energy would drain the other axes until f breaks
  /// down.
  double heat_of_thin_beam(const Cell<T>& cell, const Vector3& force, double dt) const {
    double heat = 0;
    for (int d = 0; d < 3 && limited_; ++d) {
      const double share = dt * force[d] == 0 ? 0 : thinness(cell, d);
      if (share > 0) heat += share * dt * force[d] * heating(cell, d, force[d] > 0 ? 1 : -1);
    }
    return heat;
  }

 private:
  /// From 0 to 1: the marginal along the axis jumps by most of its peak, or it has a negative part.
  static double need_of_limiter(const Cell<T>& cell, int d) {
    const T* mass = fibre(cell.marginals[d], kMass);
    Pack<T> peak{}, jump{}, total{}, negative{};
    for (Index k = 0; k < length(cell.marginals[d]); k += kLanes<T>) {
      const Pack<T> here = load(mass + k);
      peak = larger(peak, here);
      jump = larger(jump, magnitude(here - load(mass + k - 1)));
      total += here;
      negative -= smaller(here, Pack<T>{});
    }
    if (!(sum_lanes<T>(total) > 0)) return 1;
    return std::max(ramp(largest_lane<T>(jump) / largest_lane<T>(peak), 0.6, 0.8),
                    ramp(sum_lanes<T>(negative) / sum_lanes<T>(total), 0.02, 0.04));
  }

  static void push_linearly(const Fibres<T>& core, int direction, double cells_moved,
                            typename TermList<T>::Target out) {
    constexpr auto difference = upwind_difference<5>();
    std::array<T, difference.size()> stencil{};
    for (std::size_t m = 0; m < stencil.size(); ++m)
      stencil[direction > 0 ? m : stencil.size() - 1 - m] = static_cast<T>(-cells_moved * difference[m]);
    convolve_fibres<T>(stencil, core, out.core, out.update);
  }

  /// It is 1 if the spread along an axis is under Δv and a third of the speed, and 0 from 1.5 times either.
  double thinness(const Cell<T>& cell, int d) const {
    const VelocityAxis& v = grid_.axis(d);
    const double speed = cell.gas.velocity[d];
    if (std::abs(speed) < v.spacing()) return 0;
    const T* mass = fibre(cell.marginals[d], kMass);
    double total = 0, variance = 0;
    for (Index k = 0; k < v.size; ++k) {
      total += mass[k];
      variance += mass[k] * (v.point(k) - speed) * (v.point(k) - speed);
    }
    const double spread = std::sqrt(std::max(variance / total, 0.0));
    return std::clamp(3 - 2 * spread / v.spacing(), 0.0, 1.0) *
           std::clamp(std::abs(speed) / spread - 2, 0.0, 1.0);
  }

  /// ∫ (v − u) f over the faces of the last weights, which is the heat of a unit of impulse.
  double heating(const Cell<T>& cell, int d, Index direction) const {
    const VelocityAxis& v = grid_.axis(d);
    const T* mass = fibre(cell.marginals[d], kMass);
    const double shift = static_cast<double>(direction) * v.spacing() / 2 - cell.gas.velocity[d];
    double sum = 0;
    for (int m = 0; m < 5; ++m) {
      const T* weights = fibre(weights_[d], m);
      for (Index k = 0; k < v.size; ++k)
        sum += weights[k] * mass[k + direction * (m - 2)] * (v.point(k) + shift);
    }
    return sum * grid_.cell_volume();
  }

  /// Each velocity gains what the face behind it has, and loses what the face ahead has.
  void push_by_faces(const Cell<T>& cell, int d, Index direction, T cells_moved,
                     typename TermList<T>::Target out) {
    find_weights(cell, d, direction);
    const T* weights = fibre(weights_[d], 0);
    const Index step = stride(weights_[d]);
    transform_fibres(cell.f.core(d), faces_[d], Update::assign, [=](const T* x, Index k) {
      Pack<T> face{};
      TTKIN_DETAIL_UNROLL
      for (int m = 0; m < 5; ++m) face += load(weights + m * step + k) * load(x + direction * (m - 2));
      return face;
    });
    clear_padding(faces_[d]);
    transform_fibres(faces_[d], out.core, out.update, [=](const T* face, Index) {
      return cells_moved * (load(face - direction) - load(face));
    });
    clear_padding(out.core);
  }

  /// Of the face ahead of each velocity.
  void find_weights(const Cell<T>& cell, int d, Index direction) {
    Fibres<T>& all = weights_[d];
    reshape(all, 1, grid_.axis(d).size, 5);
    const auto share = [](int p) { return broadcast(static_cast<T>(kFifthOrderShares[p])); };
    FaceWeights<T> weights = mix_parabolas<T>(share(0), share(1), share(2));
    MarginalWindow<T> window{{}, stride(all)};
    for (int m = 0; m < 5 && limited_; ++m)
      window.cells[m] = fibre(cell.marginals[d], 0) + direction * (m - 2);
    // Beside its own size, a Maxwellian's tail is as steep as a jump. Limiting it would heat the gas.
    const T ripple = limited_ ? T(0.1) * cell.marginals[d].matrix().col(kMass).maxCoeff() : 0;
    for (Index k = 0; k < length(all); k += kLanes<T>) {
      if (limited_) {
        weights = weno_weights(window, k, kFifthOrderShares, ripple);
        keep_positive(weights, window, k, broadcast(T(1)), /*holds_back=*/true);
      }
      for (int m = 0; m < 5; ++m) store(fibre(all, m) + k, weights[m]);
    }
  }

  VelocityGrid grid_;
  int order_;
  bool limited_;
  std::array<Fibres<T>, 3> weights_, faces_;
};

}  // namespace ttkin::detail
