#include "driver/reading/text/text_file.hpp"
#include "driver/running/plasma/case_checks.hpp"
#include "driver/running/plasma/case_samples.hpp"

#include <ttkin/solver/setup/several_species.hpp>

namespace driver {
namespace {

template <class... Formulas>
bool use_time(const Formulas&... formulas) {
  return (formulas.uses(Variable::t) || ...);
}

bool use_time(const FormulaVector& vector) { return use_time(vector[0], vector[1], vector[2]); }

/// The integral of a Gaussian of density 1, as the grid sees it.
double share_on_grid(const ttkin::Species& kind, const ttkin::Gaussian& gas) {
  double share = 1;
  for (int d = 0; d < 3; ++d) {
    const ttkin::VelocityAxis& axis = kind.velocity.axis(d);
    share *= ttkin::gaussian(axis, gas.velocity[d], gas.temperature[d] / kind.mass).sum() * axis.spacing();
  }
  return share;
}

class ValueCheck {
 public:
  ValueCheck(const PlasmaCase& plasma, const PlasmaSetup& setup, double end_time)
      : plasma_(plasma), setup_(setup), space_(setup.space), end_time_(end_time) {}

  void run() const {
    check_vector(plasma_.field.external_e);
    check_vector(plasma_.field.external_b);
    in_cells(false, [&](const Variables& at) {
      sample(plasma_.field.starting_e, at);
      sample(plasma_.field.starting_b, at);
    });
    for (std::size_t d = 0; d < plasma_.axes.size(); ++d) {
      on_sides(plasma_.axes[d].sides, static_cast<int>(d),
               [](const CaseBoundary& side, const Variables& at) { side.potential(at); });
    }
    for (std::size_t s = 0; s < plasma_.species.size(); ++s) {
      check_start(plasma_.species[s], setup_.species[s]);
      check_drives(plasma_.species[s], setup_.species[s]);
    }
    for (const CaseCollision& collision : plasma_.collisions) check_frequency(collision);
  }

 private:
  using Visit = std::function<void(const Variables&)>;

  /// The uneven shares keep a periodic drive from being met at one phase only.
  void at_times(bool varies, const ttkin::Vector3& x, const Visit& visit) const {
    visit(variables_at(x, 0));
    if (!varies) return;
    for (const double share : {0.013, 0.11, 0.25, 0.382, 0.5, 0.618, 0.75, 0.87, 1.0})
      visit(variables_at(x, share * end_time_));
  }

  void in_cells(bool varies, const Visit& visit) const {
    for (ttkin::Index cell = 0; cell < space_.cell_count(); ++cell)
      at_times(varies, space_.position(cell), visit);
  }

  void on_sides(const std::optional<CaseSides>& sides, int d,
                const std::function<void(const CaseBoundary&, const Variables&)>& visit) const {
    if (!sides) return;
    for (const bool upper : {false, true}) {
      const CaseBoundary& side = upper ? sides->upper : sides->lower;
      const bool varies = use_time(side.density, side.temperature, side.potential) || use_time(side.velocity);
      for (ttkin::Index cell = 0; cell < space_.cell_count(); ++cell) {
        if (space_.coordinates(cell)[d] != 0) continue;
        ttkin::Vector3 x = space_.position(cell);
        x[d] = upper ? space_.axis(d).max : space_.axis(d).min;
        at_times(varies, x, [&](const Variables& at) { visit(side, at); });
      }
    }
  }

  std::string where(const Variables& at) const {
    const std::array x{at.x, at.y, at.z};
    std::string words = "at ";
    for (std::size_t d = 0; d < plasma_.axes.size(); ++d)
      words += ttkin::detail::text("xyz"[d], " = ", x[d], ", ");
    return ttkin::detail::text(words, "t = ", at.t);
  }

  void check_vector(const FormulaVector& vector) const {
    in_cells(use_time(vector), [&](const Variables& at) { sample(vector, at); });
  }

  /// A grid that is only a poor fit draws the library's warnings.
  void check_fit(const ttkin::Species& kind, const ttkin::Gaussian& gas, int line,
                 const Variables& at) const {
    if (gas.density == 0) return;
    const double share = share_on_grid(kind, gas);
    if (share > 0.1 && share < 10) return;
    const ttkin::Vector3& u = gas.velocity;
    Place{plasma_.file, line}.refuse(
        "the grid of ", kind.name, " misses this Maxwellian ", where(at), ", and finds ", share,
        " times its density; give a grid that reaches 5 thermal speeds from the velocity (", u[0], ", ", u[1],
        ", ", u[2], "), with a point for each thermal speed, sqrt(T/m) = ",
        std::sqrt(gas.temperature.minCoeff() / kind.mass));
  }

  void check_start(const CaseSpecies& given, const ttkin::Species& kind) const {
    in_cells(false, [&](const Variables& at) {
      double density = 0;
      for (const CaseMaxwellian& maxwellian : given.maxwellians) {
        const ttkin::Gaussian gas = sample(maxwellian, at);
        check_fit(kind, gas, maxwellian.line, at);
        density += gas.density;
      }
      if (density > 0 || setup_.options.transport == ttkin::Transport::weno5) return;
      Place{plasma_.file, given.maxwellians.empty() ? given.line : given.maxwellians[0].line}.refuse(
          kind.name, " is empty ", where(at), ", which the transport ", to_string(setup_.options.transport),
          " cannot take; use weno5, or give a maxwellian whose density is above zero everywhere");
    });
  }

  void check_drives(const CaseSpecies& given, const ttkin::Species& kind) const {
    check_vector(given.acceleration);
    for (const CaseMaxwellian& source : given.sources) {
      in_cells(use_time(source.density) || use_time(source.velocity) || use_time(source.temperature),
               [&](const Variables& at) { check_fit(kind, sample(source, at), source.line, at); });
    }
    for (int d = 0; d < 3; ++d) {
      on_sides(given.sides[d], d, [&](const CaseBoundary& side, const Variables& at) {
        if (side.kind.value == ttkin::Boundary::Kind::inflow ||
            side.kind.value == ttkin::Boundary::Kind::diffuse)
          check_fit(kind, ttkin::Gaussian::of(sample(side, d, at)), side.line, at);
      });
    }
  }

  /// With the starting gas. An empty cell has no collisions, but a formula without n and T needs no gas.
  void check_frequency(const CaseCollision& collision) const {
    const CaseSpecies& first = plasma_.species[collision.between.value[0]];
    const bool needs_gas = collision.frequency.uses(Variable::n) || collision.frequency.uses(Variable::T);
    in_cells(use_time(collision.frequency), [&](const Variables& at) {
      const ttkin::Vector3 x(at.x, at.y, at.z);
      ttkin::Moments sum;
      for (const CaseMaxwellian& maxwellian : first.maxwellians)
        sum += ttkin::detail::moments_of(
            ttkin::detail::per_mass(sample(maxwellian, variables_at(x, 0)), first.mass.value));
      if (sum.density > 0 || !needs_gas)
        sample_frequency(collision, ttkin::detail::with_mass({x, at.t, sum.primitives()}, first.mass.value));
    });
  }

  const PlasmaCase& plasma_;
  const PlasmaSetup& setup_;
  const ttkin::SpaceGrid& space_;
  double end_time_;
};

}  // namespace

void check_values(const PlasmaCase& plasma, const PlasmaSetup& setup, double end_time) {
  ValueCheck(plasma, setup, end_time).run();
}

}  // namespace driver
