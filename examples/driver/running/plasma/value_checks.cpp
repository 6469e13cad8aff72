#include "driver/reading/text/text_file.hpp"
#include "driver/running/plasma/case_checks.hpp"
#include "driver/running/plasma/case_samples.hpp"
#include "driver/running/plasma/grid_fit.hpp"

#include <ttkin/solver/setup/several_species.hpp>

namespace driver {
namespace {

template <class... Formulas>
bool use_time(const Formulas&... formulas) {
  return (formulas.uses(Variable::t) || ...);
}

bool use_time(const FormulaVector& vector) { return use_time(vector[0], vector[1], vector[2]); }

bool use_time(const CaseMaxwellian& gas) {
  return use_time(gas.density) || use_time(gas.velocity) || use_time(gas.temperature);
}

/// What a species starts as or, if it is not kinetic, what it is at that time.
ttkin::Primitives given_gas(const CaseSpecies& species, Variables at) {
  if (!species.is_kinetic()) return sample_prescribed(species.maxwellians.front(), at);
  at.t = 0;
  ttkin::Moments sum;
  for (const CaseMaxwellian& maxwellian : species.maxwellians)
    sum += ttkin::detail::moments_of(ttkin::detail::per_mass(sample(maxwellian, at), species.mass.value));
  if (sum.density == 0) return {0};
  ttkin::Primitives gas = sum.primitives();
  gas.temperature *= species.mass.value;
  return gas;
}

bool has_inflow(const std::optional<CaseSides>& sides) {
  using ttkin::detail::feeds;
  return sides && (feeds(sides->lower.kind.value) || feeds(sides->upper.kind.value));
}

class ValueCheck {
 public:
  ValueCheck(const PlasmaCase& plasma, const PlasmaSetup& setup, const RunSpan& span)
      : plasma_(plasma),
        setup_(setup),
        space_(setup.space),
        times_(span.samples()),
        uses_start_(span.uses_start) {}

  void run() const {
    check_vector(plasma_.field.external_e);
    check_vector(plasma_.field.external_b);
    if (uses_start_) {
      at_start([&](const Variables& at) {
        sample(plasma_.field.starting_e, at);
        sample(plasma_.field.starting_b, at);
      });
    }
    for (std::size_t d = 0; d < plasma_.axes.size(); ++d) {
      on_sides(plasma_.axes[d].sides, static_cast<int>(d),
               [&](const CaseBoundary& side, const Variables& at) {
                 side.potential(at);
                 check_wave(side, static_cast<int>(d), at);
               });
    }
    for (std::size_t s = 0; s < plasma_.species.size(); ++s) {
      if (!plasma_.species[s].is_kinetic()) {
        const CaseMaxwellian& gas = plasma_.species[s].maxwellians.front();
        in_cells(use_time(gas), [&](const Variables& at) { sample_prescribed(gas, at); });
        continue;
      }
      if (uses_start_) check_start(plasma_.species[s], setup_.species[s]);
      check_drives(plasma_.species[s], setup_.species[s]);
    }
    for (const CaseCollision& collision : plasma_.collisions) check_frequency(collision);
  }

 private:
  using Visit = std::function<void(const Variables&)>;

  void at_times(bool varies, const ttkin::Vector3& x, const Visit& visit) const {
    for (std::size_t i = 0; i < (varies ? times_.size() : 1); ++i) visit(variables_at(x, times_[i]));
  }

  void at_start(const Visit& visit) const {
    for (ttkin::Index cell = 0; cell < space_.cell_count(); ++cell)
      visit(variables_at(space_.position(cell), 0));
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
      const bool varies =
          use_time(side.density, side.temperature, side.pressure, side.accommodation, side.potential) ||
          use_time(side.velocity) || use_time(side.incoming_e);
      for (ttkin::Index cell = 0; cell < space_.cell_count(); ++cell) {
        if (space_.coordinates(cell)[d] != 0) continue;
        ttkin::Vector3 x = space_.position(cell);
        x[d] = upper ? space_.axis(d).max : space_.axis(d).min;
        at_times(varies, x, [&](const Variables& at) { visit(side, at); });
      }
    }
  }

  /// The part along the normal follows from how the others vary over the side.
  void check_wave(const CaseBoundary& side, int d, const Variables& at) const {
    const FormulaVector& wave = side.incoming_e;
    const double normal = sample(wave, at)[d];
    const auto can_slant = [&](int other) {
      return ttkin::detail::has_transport(space_.axis(other)) && !is_zero(wave[other]);
    };
    if (normal == 0 || can_slant((d + 1) % 3) || can_slant((d + 2) % 3)) return;
    Place{plasma_.file, side.line}.refuse(
        "incoming-E is ", normal, " along ", "xyz"[d],
        ", in which direction the wave travels; give only its other two parts");
  }

  void check_vector(const FormulaVector& vector) const {
    in_cells(use_time(vector), [&](const Variables& at) { sample(vector, at); });
  }

  void check_start(const CaseSpecies& given, const ttkin::Species& kind) const {
    if (given.maxwellians.empty() && !given.distribution && given.sources.empty() &&
        std::none_of(given.sides.begin(), given.sides.end(), has_inflow)) {
      Place{plasma_.file, given.line}.refuse(
          "the species ", excerpt(kind.name),
          " would stay empty; give it a maxwellian, a distribution, a source or an inflow");
    }
    at_start([&](const Variables& at) {
      double density = 0;
      for (const CaseMaxwellian& maxwellian : given.maxwellians) {
        const ttkin::Gaussian gas = sample(maxwellian, at);
        check_fit(plasma_, given, kind, gas, as_emitter(maxwellian, "the maxwellian"), at);
        density += gas.density;
      }
      if (given.distribution && given.distribution->amplitude(at) != 0) return;
      if (density > 0 || ttkin::detail::takes_vacuum(setup_.options.transport)) return;
      Place{plasma_.file, given.maxwellians.empty() ? given.line : given.maxwellians[0].line}.refuse(
          kind.name, " is empty ", point_in(plasma_, at), ", which the transport ",
          to_string(setup_.options.transport),
          " cannot take; use weno5, or give a maxwellian whose density is above zero everywhere");
    });
  }

  void check_drives(const CaseSpecies& given, const ttkin::Species& kind) const {
    check_vector(given.acceleration);
    for (const CaseMaxwellian& source : given.sources) {
      in_cells(use_time(source), [&](const Variables& at) {
        check_fit(plasma_, given, kind, sample(source, at), as_emitter(source, "the source"), at);
      });
    }
    for (int d = 0; d < 3; ++d) {
      on_sides(given.sides[d], d, [&](const CaseBoundary& side, const Variables& at) {
        const bool is_wall = side.kind.value == ttkin::Boundary::Kind::diffuse;
        if (!is_wall && !ttkin::detail::feeds(side.kind.value)) return;
        sample_accommodation(side, at);
        const char* const names[3][2]{{"the lower inflow", "the upper inflow"},
                                      {"the lower wall", "the upper wall"},
                                      {"the lower opening", "the upper opening"}};
        const int sort = side.kind.value == ttkin::Boundary::Kind::pressure ? 2 : is_wall;
        const bool is_upper = at[d] == space_.axis(d).max;
        check_fit(plasma_, given, kind, ttkin::Gaussian::of(sample(side, d, at)),
                  {names[sort][is_upper], side.line, side.temperature, side.velocity}, at);
      });
    }
  }

  /// With the starting gases. A cell that lacks one has no collisions, but a formula without them needs none.
  void check_frequency(const CaseCollision& collision) const {
    const bool needs_gas = collision.frequency.uses_gas();
    const auto is_maxwellian = [&](int i) {
      return !plasma_.species[collision.between.value[i]].distribution;
    };
    const bool has_starting_gas = uses_start_ && times_.front() == 0 && is_maxwellian(0) && is_maxwellian(1);
    if (needs_gas && !has_starting_gas) return;
    in_cells(use_time(collision.frequency), [&](const Variables& at) {
      const auto gas_of = [&](int i) {
        return has_starting_gas ? given_gas(plasma_.species[collision.between.value[i]], at)
                                : ttkin::Primitives{0};
      };
      const ttkin::LocalState here{{at.x, at.y, at.z}, at.t, gas_of(0), gas_of(1)};
      const bool needs_partner =
          collision.frequency.uses(Variable::n2) || collision.frequency.uses(Variable::T2);
      if (!needs_gas || (here.gas.density > 0 && (here.partner.density > 0 || !needs_partner)))
        sample_frequency(collision, here);
    });
  }

  const PlasmaCase& plasma_;
  const PlasmaSetup& setup_;
  const ttkin::SpaceGrid& space_;
  std::vector<double> times_;
  bool uses_start_;
};

}  // namespace

void check_values(const PlasmaCase& plasma, const PlasmaSetup& setup, const RunSpan& span) {
  ValueCheck(plasma, setup, span).run();
}

}  // namespace driver
