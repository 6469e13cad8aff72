#pragma once

#include <ttkin/space/central_density.hpp>
#include <ttkin/space/row.hpp>
#include <ttkin/velocity/face_weights.hpp>

namespace ttkin::detail {

/// A face of fifth-order transport, for the particles of one direction. Near a wall or an inflow it has fewer
/// cells, and takes the polynomial through those it has, of at least third order:
///
///   │ 2 ¦ 3        the first face behind the inlet: through the inlet's own value too, which keeps it stable
///   │ 1  2 ¦ 3  4  two of the three parabolas
///   0  1  2 ¦ 3 │
///   0  1  2 ¦      the wall itself: extrapolated
///
/// A mirrored cell beyond the wall would put a kink in f wherever a force presses the gas on it.
///
/// A sheath's edge takes the line through two cells. The flow is singular there, so a parabola is never quite
/// trusted, and that switch would keep the ions' flux swinging.
template <class T>
class Face {
 public:
  /// It follows the cell at offset `upwind`. `inlet` has the marginals of what comes in upstream.
  [[gnu::always_inline]] Face(const Row<T>& row, int axis, int direction, int upwind, bool limited,
                              const Fibres<T>& inlet)
      : upwind_(upwind),
        direction_(direction),
        limited_(limited),
        holds_back_(row.holds_back_negatives),
        courant_per_speed_(static_cast<T>(row.courant_per_speed)) {
    const auto has = [&](int m) { return row[offset(m)].cell != nullptr; };
    behind_ = has(1) ? 1 + has(0) : 0;
    ahead_ = has(3) ? 1 + has(4) : 0;
    is_sheath_edge_ = ahead_ == 0 && behind_ > 0 && row.has_sheath[direction > 0];
    if (row.tied_density) find_central_density(row, *row.tied_density);
    if (!limited) return;
    for (int m = 0; m < 5; ++m)
      window_.cells[m] = fibre(row[offset(has(m) ? m : 2)].cell->marginals[axis], 0);
    window_.stride = stride(row[upwind].cell->marginals[axis]);
    if (follows_inlet()) window_.cells[1] = fibre(inlet, 0);
  }

  /// The offset in the row of the cell that has weight m.
  int offset(int m) const { return upwind_ + direction_ * (m - 2); }

  /// Then weight 1 is the inlet's.
  bool follows_inlet() const { return behind_ == 0; }

  [[gnu::always_inline]] FaceWeights<T> weights(Index k, Pack<T> speed) const {
    FaceWeights<T> weights = behind_ + ahead_ >= 3 ? of_several_parabolas(k) : of_one_parabola(k);
    if (central_) central_->apply(weights);
    if (limited_) keep_positive(weights, window_, k, strictness(speed), holds_back_);
    return weights;
  }

 private:
  /// A long step turns f negative once a cell may send out twice its content in it. So at the Courant number
  /// C, a face holds at most 1.8/C times its cell's f.
  [[gnu::always_inline]] Pack<T> strictness(Pack<T> speed) const {
    if (courant_per_speed_ == 0) return broadcast(T(1));
    const Pack<T> courant = courant_per_speed_ * speed;
    return larger(courant / larger(T(1.8) - courant, broadcast(T(0.2))), broadcast(T(1)));
  }

  [[gnu::noinline]] void find_central_density(const Row<T>& row, double tied_density) {
    std::array<double, 5> n{};
    for (int m = 0; m < 5; ++m) {
      const Cell<T>* cell = row[offset(m)].cell;
      n[m] = (cell != nullptr ? cell : row[upwind_].cell)->measured.density;
    }
    central_.emplace(n, behind_, ahead_, row.has_sheath[direction_ < 0], tied_density);
  }

  FaceWeights<T> of_several_parabolas(Index k) const {
    const std::array<double, 3> ideal = behind_ < 2  ? std::array{0.0, 0.5, 0.5}
                                        : ahead_ < 2 ? std::array{0.25, 0.75, 0.0}
                                                     : kFifthOrderShares;
    if (limited_) return weno_weights(window_, k, ideal);
    const auto share = [&](int p) { return broadcast(static_cast<T>(ideal[p])); };
    return mix_parabolas<T>(share(0), share(1), share(2));
  }

  [[gnu::noinline]] FaceWeights<T> of_one_parabola(Index k) const {
    const Pack<T> none{};
    const Pack<T> all = broadcast(T(1));
    if (is_sheath_edge_) return {none, T(-0.5) * all, T(1.5) * all, none, none};
    if (behind_ == 1 && ahead_ == 0) return {none, none, all, none, none};  // two cells between walls
    FaceWeights<T> weights = follows_inlet()
                                 ? FaceWeights<T>{none, T(-0.5) * all, T(1.25) * all, T(0.25) * all, none}
                             : ahead_ == 0 ? mix_parabolas<T>(all, none, none)
                                           : mix_parabolas<T>(none, all, none);
    if (limited_) blend_with_upwind<T>(weights, trust(k));
    return weights;
  }

  /// With no other parabola to turn to, one is trusted while its two slopes a and b are alike: fully while
  /// (b − a)² is under 0.4 of a² + b², and not at all from 0.8 on. A jump has 1.
  Pack<T> trust(Index k) const {
    const int middle = ahead_ == 0 ? 1 : 2;
    const T first_step = follows_inlet() ? 2 : 1;  // the inlet is half a cell away
    Pack<T> bend{};
    Pack<T> slopes = broadcast(T(1e-4));  // relative differences of a hundredth count as smooth
    for_each_relative_marginal(window_, k, [&](const FaceWeights<T>& f, Pack<T> weight) {
      const Pack<T> a = first_step * (f[middle] - f[middle - 1]);
      const Pack<T> b = f[middle + 1] - f[middle];
      bend += weight * (b - a) * (b - a);
      slopes += weight * (a * a + b * b);
    });
    return smaller(larger(T(2) - T(2.5) * bend / slopes, Pack<T>{}), broadcast(T(1)));
  }

  int upwind_, direction_;
  bool limited_, holds_back_, is_sheath_edge_;
  T courant_per_speed_;
  int behind_, ahead_;  // cells of the window on either side of the upwind one
  MarginalWindow<T> window_;
  std::optional<CentralDensity<T>> central_;
};

}  // namespace ttkin::detail
