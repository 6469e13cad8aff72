#include "driver/running/grids/grid_needs.hpp"

#include "driver/running/plasma/case_formulas.hpp"

namespace driver {
namespace {

// Spacings in thermal speeds. Collisions that diffuse have errors of second order in them.
constexpr double spacing_for_bgk = 0.5, spacing_for_dougherty = 0.375, spacing_for_coulomb = 0.3;
constexpr double spacing_for_transport = 0.4, spacing_for_sides = 0.3, spacing_for_gyration = 0.3,
                 spacing_for_force = 0.25;

double spacing_for(ttkin::CollisionOperator kind) {
  if (kind == ttkin::CollisionOperator::coulomb) return spacing_for_coulomb;
  return kind == ttkin::CollisionOperator::dougherty ? spacing_for_dougherty : spacing_for_bgk;
}

double square(double x) { return x * x; }

/// Of the shortest wave that a formula has along an axis, from its second differences over its first.
double wave_number(const PlasmaCase& plasma, const ttkin::SpaceGrid& space, const RunSpan& span, int d) {
  const ttkin::SpaceAxis& axis = space.axis(d);
  const auto variable = static_cast<Variable>(d);
  const double fundamental = (axis.is_periodic() ? 2 : 1) * pi / (axis.max - axis.min);
  double largest = span.uses_start ? 0 : fundamental;
  for (const CaseSpecies& species : plasma.species) {
    if (species.distribution && species.distribution->shape.uses(variable)) largest = fundamental;
  }
  for (const PlacedFormula& placed : formulas_of(plasma, span.uses_start)) {
    if (!placed.formula->uses(variable) || placed.formula->uses_gas()) continue;
    Variables at = centre_of(placed.region);
    for (int other = 0; other < 3; ++other) at[other] -= 0.19 * placed.region[other].width();  // off any node
    const auto value = [&](ttkin::Index cell) {
      at[d] = axis.centre(cell);
      return placed.formula->unchecked(at);
    };
    double slopes = 0, bends = 0;
    for (ttkin::Index i = 1; i + 1 < std::min<ttkin::Index>(axis.cells, 100000); ++i) {
      slopes += square(value(i + 1) - value(i));
      bends += square(value(i + 1) - 2 * value(i) + value(i - 1));
    }
    const double phase = std::sqrt(bends / slopes);  // about kΔx; a jump has √2
    largest = std::max({largest, fundamental, phase < 1.2 ? phase / axis.spacing() : 0});
  }
  return largest;
}

class NeedsOfSpecies {
 public:
  NeedsOfSpecies(const PlasmaCase& plasma, const PlasmaSetup& setup, const std::vector<GasRange>& ranges,
                 std::size_t s, const RunSpan& span)
      : plasma_(plasma), setup_(setup), ranges_(ranges), s_(s), given_(plasma.species[s]), span_(span) {
    for (int d = 0; d < 3; ++d) axes[d].gas = ranges[s].axes[d];
    for (const ttkin::Collisions& pair : setup.options.collisions) add_collisions(pair);
    for (int d = 0; d < 3; ++d) {
      if (is_pushed_along(d)) axes[d].refine_to(spacing_for_force);
      if (has_transport(d)) add_transport(d);
    }
    for (int d = 0; d < 3; ++d) {
      if (given_.charge.value != 0 &&
          !(is_zero(plasma.field.external_b[d]) && is_zero(plasma.field.starting_b[d])))
        add_gyration(axes[(d + 1) % 3], axes[(d + 2) % 3]);
    }
  }

  std::array<AxisNeeds, 3> axes;

 private:
  bool has_transport(int d) const { return d < setup_.space.dimensions() && setup_.space.axis(d).cells > 1; }
  bool feels_field() const { return given_.charge.value != 0 && setup_.options.field != ttkin::Field::none; }
  double mass_of(std::size_t s) const { return plasma_.species[s].mass.value; }
  double hottest(std::size_t s) const { return mass_of(s) * square(ranges_[s].widest()); }

  bool is_pushed_along(int d) const {
    return !is_zero(given_.acceleration[d]) || (feels_field() && has_transport(d)) ||
           (given_.charge.value != 0 &&
            !(is_zero(plasma_.field.external_e[d]) && is_zero(plasma_.field.starting_e[d])));
  }

  std::size_t number_of(const std::string& name) const {
    const auto is_named = [&](const CaseSpecies& species) { return species.name.value == name; };
    return std::find_if(plasma_.species.begin(), plasma_.species.end(), is_named) - plasma_.species.begin();
  }

  void add_collisions(const ttkin::Collisions& pair) {
    const std::size_t first = number_of(pair.first), second = number_of(pair.second);
    if (first != s_ && second != s_) return;
    for (AxisNeeds& axis : axes) axis.refine_to(spacing_for(pair.kind));
    if (ranges_[first].is_empty() || ranges_[second].is_empty()) return;
    add_equilibrium(first == s_ ? second : first);
    if (first == s_) collision_rate_ += rate_of(pair, second);
  }

  /// Collisions even out the axes, turn differences in velocity into heat, and draw the species to its
  /// partner.
  void add_equilibrium(std::size_t partner) {
    const GasRange &own = ranges_[s_], &other = ranges_[partner];
    const auto share = [&](double mine, double theirs) {
      return plasma_.species[partner].is_kinetic() && mine + theirs > 0 ? theirs / (mine + theirs) : 1;
    };
    const double pull = share(mass_of(s_) * own.density, mass_of(partner) * other.density);
    const double warmth = share(own.density, other.density);
    double friction = 0;
    for (int d = 0; d < 3; ++d) friction += square(hull(own.axes[d].drift, other.axes[d].drift).width());
    const double reduced_mass = 1 / (1 / mass_of(s_) + 1 / mass_of(partner));
    // The larger of the heat in equilibrium, and that of a particle which is only deflected.
    const double heat = friction * std::max(mass_of(s_) * pull * (1 - warmth) / 3,
                                            std::min(2 * warmth, 1.0) * reduced_mass / 6);
    const double hot = hottest(s_) + warmth * std::max(hottest(partner) - hottest(s_), 0.0) + heat;
    const double cold = (1 - warmth) * square(own.narrowest()) +
                        warmth * square(other.narrowest()) * mass_of(partner) / mass_of(s_);
    for (int d = 0; d < 3; ++d) {
      const Interval &mine = own.axes[d].drift, &theirs = other.axes[d].drift;
      for (const double u : {mine.low, mine.high}) {
        for (const double target : {u, theirs.low, theirs.high})
          axes[d].gas.add(u + pull * (target - u), std::sqrt(hot / mass_of(s_)));
      }
      // A far colder partner may never have its way.
      axes[d].gas.narrowest = std::min(axes[d].gas.narrowest, std::max(std::sqrt(cold), own.narrowest() / 3));
    }
  }

  /// Roughly, in the middle of the box.
  double rate_of(const ttkin::Collisions& pair, std::size_t partner) const try {
    const auto gas = [&](std::size_t s) {
      return ttkin::Primitives{ranges_[s].density, {0, 0, 0}, hottest(s)};
    };
    const ttkin::LocalState here{setup_.space.position(setup_.space.cell_count() / 2), span_.start, gas(s_),
                                 gas(partner)};
    const double rate = pair.frequency * (pair.frequency_factor ? pair.frequency_factor(here) : 1);
    if (pair.kind != ttkin::CollisionOperator::coulomb) return rate;
    const double speed = std::hypot(ranges_[s_].widest(), ranges_[partner].widest());
    return rate * ranges_[partner].density / square(mass_of(s_)) / std::pow(speed, 3);
  } catch (const ttkin::InvalidInput&) {
    return 0;  // the run need never have these gases
  }

  void add_transport(int d) {
    AxisNeeds& axis = axes[d];
    const std::optional<CaseSides>& sides = given_.sides[d];
    const auto both_are = [&](ttkin::Boundary::Kind kind) {
      return sides->lower.kind.value == kind && sides->upper.kind.value == kind;
    };
    const bool keeps_waves = !sides || both_are(ttkin::Boundary::Kind::specular);
    axis.refine_to(keeps_waves || both_are(ttkin::Boundary::Kind::outflow) ? spacing_for_transport
                                                                           : spacing_for_sides);
    if (keeps_waves) {
      // A wave is back at t = 2π/(kΔv), and begins to rise some 6/(kσ) before.
      const double k = wave_number(plasma_, setup_.space, span_, d);
      const double memory = std::min(span_.end - span_.start, 10 / collision_rate_);
      if (k > 0) axis.recurrence_spacing = 2 * pi / (1.2 * k * memory + 6 / axis.gas.narrowest);
    }
    if (keeps_waves || !feels_field() || axis.gas.reach.is_nan()) return;
    const double gain = 2 * std::abs(given_.charge.value) * potential_drop(d) / mass_of(s_);
    axis.gas.reach = {-std::sqrt(square(std::min(axis.gas.reach.low, 0.0)) + gain),
                      std::sqrt(square(std::max(axis.gas.reach.high, 0.0)) + gain)};
  }

  /// Between the walls, and of the sheath that a lighter species of the other charge makes.
  double potential_drop(int d) const {
    double sheath = 0;
    for (std::size_t other = 0; other < plasma_.species.size(); ++other) {
      const double charge = plasma_.species[other].charge.value;
      if (charge * given_.charge.value < 0 && ranges_[other].widest() > ranges_[s_].widest())
        sheath = std::max(sheath, 3 * hottest(other) / std::abs(charge));
    }
    const std::optional<CaseSides>& sides = plasma_.axes[d].sides;
    double bias = 0;
    for (const double time : span_.samples()) {
      Variables at = variables_at(setup_.space.position(setup_.space.cell_count() / 2), time);
      at[d] = setup_.space.axis(d).min;
      const double lower = sides ? sides->lower.potential(at) : 0;
      at[d] = setup_.space.axis(d).max;
      bias = std::max(bias, std::abs((sides ? sides->upper.potential(at) : 0) - lower));
    }
    return sheath + bias;
  }

  /// A magnetic field turns these two axes into each other.
  static void add_gyration(AxisNeeds& a, AxisNeeds& b) {
    a.refine_to(spacing_for_gyration);
    b.refine_to(spacing_for_gyration);
    if (a.gas.reach.is_nan()) return;
    const double drift = std::hypot(a.gas.drift.largest_size(), b.gas.drift.largest_size());
    const auto margin = [](const AxisRange& gas) {
      return gas.reach.largest_size() - gas.drift.largest_size();
    };
    const double radius = drift + std::max(margin(a.gas), margin(b.gas));
    a.gas.narrowest = b.gas.narrowest = std::min(a.gas.narrowest, b.gas.narrowest);
    a.gas.reach = b.gas.reach = {-radius, radius};
  }

  const PlasmaCase& plasma_;
  const PlasmaSetup& setup_;
  const std::vector<GasRange>& ranges_;
  std::size_t s_;
  const CaseSpecies& given_;
  RunSpan span_;
  double collision_rate_ = 0;
};

}  // namespace

std::array<AxisNeeds, 3> grid_needs(const PlasmaCase& plasma, const PlasmaSetup& setup,
                                    const std::vector<GasRange>& ranges, std::size_t s, const RunSpan& span) {
  return NeedsOfSpecies(plasma, setup, ranges, s, span).axes;
}

bool has_wall(const CaseSpecies& species, int axis) {
  using Kind = ttkin::Boundary::Kind;
  const auto is_wall = [](const CaseBoundary& side) {
    return side.kind.value != Kind::outflow && side.kind.value != Kind::absorbing &&
           !ttkin::detail::feeds(side.kind.value);
  };
  const std::optional<CaseSides>& sides = species.sides[axis];
  return sides && (is_wall(sides->lower) || is_wall(sides->upper));
}

}  // namespace driver
