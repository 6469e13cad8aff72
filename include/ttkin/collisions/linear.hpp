#pragma once

#include <ttkin/collisions/model.hpp>

namespace ttkin::detail {

/// Q f = ν J f for a J that is fixed: collisions with a background, or diffusion. It exchanges momentum and
/// energy with something outside f, so f's moments are not restored after it.
template <class T>
class LinearCollisions final : public CollisionModel<T> {
 public:
  /// The frequency is given the background's gas or, without one, f's own.
  LinearCollisions(Index species, AxisOperators<T> operators, CollisionFrequency frequency,
                   std::optional<Primitives> background = {})
      : species_(species),
        operators_(std::move(operators)),
        frequency_(std::move(frequency)),
        background_(std::move(background)) {}

  void solve(const CollisionSite& site, Stages<T>& species) override {
    ImplicitStage<T>& stage = species[species_];
    if (!stage.has_gas) return;
    stage.solve(operators_,
                frequency_.at(site, background_ ? *background_ : stage.moments.primitives()) * site.duration);
  }

 private:
  Index species_;
  AxisOperators<T> operators_;
  CollisionFrequency frequency_;
  std::optional<Primitives> background_;
};

}  // namespace ttkin::detail
