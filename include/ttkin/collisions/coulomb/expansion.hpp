#pragma once

#include <ttkin/collisions/coulomb/isotropic_operator.hpp>
#include <ttkin/collisions/implicit_stage.hpp>
#include <ttkin/linalg/constants.hpp>
#include <ttkin/tt/adder.hpp>
#include <ttkin/velocity/quadrature.hpp>

namespace ttkin::detail {

/// A stage's right-hand side as K = M + Σ modes + rest, about a Maxwellian M, which is the frame. Modes and
/// moments are in its units.
template <class T>
class Expansion {
 public:
  explicit Expansion(const VelocityGrid& grid) : grid_(grid), quadrature_(grid), maxwellian_(grid.sizes()) {}

  const Primitives& frame() const { return frame_; }
  double thermal_speed() const { return thermal_; }
  /// As spherical ones.
  const Modes& modes() const { return modes_; }
  const Moments& moments_of_rest() const { return rest_; }

  /// A fixed rank gets spare directions, since K's departure from equilibrium is of another shape than f's.
  void take(ImplicitStage<T>& stage) {
    const StepOptions options = stage.options();
    const TensorTrain<T>& f = stage.train();
    const Index spare = stage.holds_ranks ? 1 : 2;
    const Ranks wider = attainable({f.ranks().r1 + spare, f.ranks().r2 + spare}, f.sizes());
    sweep_.run(options.rank_tolerance > 0 ? f : widener_.widen(f, wider), stage.terms(), none_, 0, options,
               k_, stage.signal);
    noise_ = kRounding + kNoiseShare * std::min(stage.signal.size, 1.0);
  }

  /// Tries ever more modes. Returns false if too much of K's departure lies beyond all that the grid
  /// resolves.
  bool expand_about(const Primitives& frame, const IsotropicOperator<T>& gauge) {
    frame_ = frame;
    thermal_ = std::sqrt(frame.temperature);
    height_ = frame.density * std::pow(kTwoOverRootPi * kRootHalf / 2 / thermal_, 3);
    double spacing = 0;
    for (int d = 0; d < 3; ++d) spacing = std::max(spacing, grid_.axis(d).spacing() / thermal_);
    if (spacing > kWidestSpacing) return false;
    // The orthogonal functions have wave numbers up to √(2n + 1), and the duals s times that.
    const auto resolved = [wave = static_cast<double>(EIGEN_PI) / spacing - 0.5](double scale) {
      return static_cast<int>(std::min(std::pow(wave / scale, 2) / 2 - 0.5, double{kMostDegree}));
    };
    const int most = resolved(kHermiteScale);

    set_maxwellian(grid_, frame, maxwellian_);
    const TensorTrain<T>& departure = adder_.sum(1, k_, -1, maxwellian_);
    const double volume = grid_.cell_volume() * std::pow(kTwoOverRootPi / 2 / thermal_, 3);
    const double size = departure.core(0).matrix().norm() * std::sqrt(volume) / height_;
    const Moments whole = in_units(quadrature_.measure(departure, sums_));
    // What the modes miss: by the best that they could do or by their last ones, and by the energy of the
    // rest.
    const auto error_at = [&](int degree) {
      project(departure, HermiteFamily::orthogonal(), volume / height_, std::min(degree, resolved(1)));
      const double missed = std::sqrt(std::max(size * size - modes_.values().squaredNorm(), 0.0));
      project(departure, HermiteFamily::duals(), std::pow(kHermiteScale, 3) * volume / height_, degree);
      RadialTables::shared().spherical.from_axes(modes_);
      rest_ = whole + -1 * gauge.moments_of(modes_);
      const double detail = std::max(missed, kTopShare * modes_.norm_of_top());
      return std::max(detail - std::min(kMostDetailShare * size, kMostDetail),
                      kTailShare * std::abs(rest_.energy)) -
             noise_;
    };
    double error = error_at(std::min(kLeastDegree + (size > kFar ? kDegreeStep : 0), most));
    while (error > kGoodShare * size && modes_.degree < most) {
      const int degree = modes_.degree;
      const double earlier = std::exchange(error, error_at(std::min(degree + kDegreeStep, most)));
      // A very hot tail makes the expansion diverge.
      if (error > earlier && earlier <= kFairShare * size) return error_at(degree) <= kFairShare * size;
    }
    return error <= (most < kMostDegree ? kShareOnCoarseGrid : kFairShare) * size;
  }

  /// Less the frame's own.
  Moments departure_of(const Moments& moments) const { return in_units(moments + -1 * Moments::of(frame_)); }

  /// The inverse of in_units(), for a change that keeps the mass.
  Moments in_grid_units(const Moments& change) const {
    const Vector3 momentum = frame_.density * thermal_ * change.momentum;
    return {0, momentum, frame_.density * frame_.temperature * change.energy + frame_.velocity.dot(momentum)};
  }

  /// Gives the stage f = M + Σ modes + kept · rest. The spherical modes are used up.
  void deliver(Modes& modes, double kept, ImplicitStage<T>& stage) {
    modes.values() -= kept * modes_.values();
    modes.taper();
    RadialTables::shared().spherical.to_axes(modes);
    modes.all[0] += 1 - kept;
    sample(HermiteFamily::basis(), modes.degree);
    scale_fibres(height_, functions_[0], sum_.edit_core(0));
    cores_.expand(modes, functions_[1], sum_.edit_core(1));
    reshape(functions_[2], modes.degree + 1, grid_.axis(2).size, 1);
    swap(static_cast<Fibres<T>&>(sum_.edit_core(2)), functions_[2]);
    terms_.clear();
    terms_.add(k_, kept);
    terms_.add(sum_, 1);
    stage.accept(terms_);
  }

 private:
  /// In thermal speeds. It resolves the degree 11, which the heat flux needs.
  static constexpr double kWidestSpacing = 2. / 3;
  static constexpr int kDegreeStep = 8;
  /// From this departure on, the ripples of the least degree would leave f too negative.
  static constexpr double kFar = 0.3;
  /// Of the departure, that the rest may have. With more than the first, further modes are tried. Where the
  /// grid sets the limit, its own differences would be as far off.
  static constexpr double kGoodShare = 1e-2, kFairShare = 3e-2, kShareOnCoarseGrid = 0.1;
  /// Fine detail, such as a sheath's cut, hardly acts on the moments, and no degree would hold it. It may
  /// have this share of the departure, up to this share of f.
  static constexpr double kMostDetailShare = 0.25, kMostDetail = 1e-2;
  /// The rest's energy tells of fast particles, which hardly count in its norm.
  static constexpr double kTailShare = 0.3, kTopShare = 0.3;
  /// Errors below this share of the run's signal count for nothing.
  static constexpr double kNoiseShare = 1e-5, kRounding = 1e-12;

  Moments in_units(const Moments& m) const {
    const Vector3 momentum = m.momentum - m.density * frame_.velocity;
    const double energy = m.energy - frame_.velocity.dot(m.momentum + momentum) / 2;
    return 1 / frame_.density * Moments{m.density, momentum / thermal_, energy / frame_.temperature};
  }

  void sample(const HermiteFamily& family, int degree) {
    for (int d = 0; d < 3; ++d) {
      const VelocityAxis& axis = grid_.axis(d);
      family.sample({(axis.point(0) - frame_.velocity[d]) / thermal_, axis.spacing() / thermal_, axis.size},
                    degree, functions_[d]);
    }
  }

  void project(const TensorTrain<T>& f, const HermiteFamily& family, double factor, int degree) {
    sample(family, degree);
    gram(by_fibre(std::as_const(functions_[0])), by_fibre(f.core(0)), outer_);
    multiply_left(outer_.view(), f.core(1), half_);
    gram(by_fibre(f.core(2)), by_fibre(std::as_const(functions_[2])), outer_);
    multiply_right(half_, outer_.view(), middle_);
    modes_.set_zero(degree);
    cores_.collect(factor, middle_, functions_[1], modes_);
  }

  VelocityGrid grid_;
  Quadrature<T> quadrature_;
  TrainSums<T> sums_;
  Primitives frame_;
  double thermal_ = 1, height_ = 1;  // √θ, and the Maxwellian's peak
  double noise_ = 0;
  Modes modes_;
  Moments rest_;
  TensorTrain<T> k_, maxwellian_, sum_;
  std::array<Fibres<T>, 3> functions_;
  Fibres<T> half_, middle_;
  SmallMatrix<T> outer_;
  ModeCore cores_;
  TrainAdder<T> adder_;
  Widener<T> widener_;
  Sweep<T> sweep_;
  AxisOperators<T> none_;
  TermList<T> terms_;
};

}  // namespace ttkin::detail
