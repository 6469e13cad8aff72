// A collision model from outside the library, in the library's own stage loop.

#include <ttkin/solver/run_definitions.hpp>
#include <ttkin/solver/setup/several_species.hpp>

#include "example/heat_bath.hpp"
#include "support/plasmas.hpp"

using namespace ttkin;
using namespace support;

namespace {

const Primitives kBeforeBath{2, {0.8, -0.4, 0.2}, 1.3};
constexpr double kBathTheta = 0.7;

/// One cell of a Plasma whose list of models has the bath.
class BathedGas : public KineticRun<double> {
 public:
  BathedGas(Scheme scheme, double frequency, double dt) {
    const SpaceGrid cell = SpaceGrid::periodic(1, 1);
    const Species kind{"gas", grid_, 1, 0, {4, 4}};
    const PlasmaOptions options = plasma_options(scheme, dt, {{"gas", "gas"}});
    const auto collisions = [&] {
      detail::CollisionModels<double> models;
      models.push_back(std::make_unique<detail::HeatBath<double>>(0, grid_, frequency, kBathTheta));
      return models;
    };
    build({cell,
           {detail::species_of(cell, kind, options)},
           detail::method_of({kind}, options),
           detail::field_of(cell, {kind}, options),
           detail::description_of({kind}, options),
           Processes(),
           1,
           collisions});
    start([&](std::size_t, const Vector3&) { return maxwellian(grid_, kBeforeBath); });
    while (!has_reached(1)) step(1);
  }

  /// A Maxwellian stays one, whose u and T relax exponentially. `decay` is exp(−νt).
  double relative_error(double decay) const {
    const TensorTrain<double> exact =
        maxwellian(grid_, {kBeforeBath.density, decay * kBeforeBath.velocity,
                           kBathTheta + decay * decay * (kBeforeBath.temperature - kBathTheta)});
    return norm(distribution_of(0, 0) - exact) / norm(exact);
  }

 private:
  VelocityGrid grid_ = VelocityGrid::cube(8, 160);
};

}  // namespace

TEST_CASE("The manual's collision model works with every scheme, at any stiffness", "[collisions]") {
  for (const Scheme scheme : {Scheme::split, Scheme::split2, Scheme::ars2, Scheme::ars3}) {
    CAPTURE(to_string(scheme));
    CHECK(BathedGas(scheme, 1, 0.02).relative_error(std::exp(-1)) < (scheme == Scheme::split ? 1e-2 : 1e-3));
    CHECK(BathedGas(scheme, 1e6, 0.25).relative_error(0) < 1e-6);
  }
}
