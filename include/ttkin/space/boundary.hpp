#pragma once

#include <ttkin/velocity/macroscopic.hpp>

#include <array>
#include <functional>

namespace ttkin {

/// What lies beyond one side of the domain.
class Boundary {
 public:
  /// Each has a function of its name, which makes such a boundary.
  enum class Kind { periodic, outflow, inflow, specular, diffuse, absorbing, sheath };
  /// What a side is to Poisson's equation.
  enum class Electrode { held, floating, no_field };
  /// The gas that a side emits.
  using Variation = std::function<Primitives(const Vector3& position, double time)>;
  /// The electric potential on a side.
  using Potential = std::function<double(const Vector3& position, double time)>;

  /// Periodic.
  Boundary() = default;

  /// What leaves here comes in at the opposite side, which must be periodic too.
  static Boundary periodic() { return {}; }

  /// The last cell continues outwards.
  static Boundary outflow() { return {Kind::outflow, {}}; }

  /// Particles that enter come from this Maxwellian; those that leave are gone.
  static Boundary inflow(const Primitives& gas) { return {Kind::inflow, gas}; }

  /// A mirror. The velocity axis normal to it must be symmetric about zero.
  static Boundary specular() { return {Kind::specular, {}}; }

  /// Returns the mass that hits it as a Maxwellian of the wall's temperature and velocity along itself.
  static Boundary diffuse(double temperature, const Vector3& sliding = Vector3::Zero()) {
    return {Kind::diffuse, {1, sliding, temperature}};
  }

  /// Particles that hit it are gone, and none come back.
  static Boundary absorbing() { return {Kind::absorbing, {0, Vector3::Zero(), 0}}; }

  /// A floating wall behind a sheath that the cells do not resolve, for the quasineutral field. It takes the
  /// ions that reach it, and as many of the fastest electrons as carry the same charge. It mirrors the other
  /// electrons.
  static Boundary sheath() { return {Kind::sheath, {}}; }

  /// This inflow or diffuse wall, with a gas that varies over it and in time. A wall does not read its
  /// density.
  Boundary varying(Variation gas) const {
    detail::require(kind_ == Kind::inflow || kind_ == Kind::diffuse,
                    "only an inflow or a diffuse wall has a gas that can vary");
    Boundary varied = *this;
    varied.variation_ = std::move(gas);
    return varied;
  }

  /// This boundary at an electric potential, for a Plasma. It is zero otherwise.
  Boundary at_potential(Potential potential) const {
    Boundary charged = *this;
    charged.potential_ = std::move(potential);
    charged.electrode_ = Electrode::held;
    return charged;
  }
  /// The same, for a constant.
  Boundary at_potential(double potential) const {
    return at_potential([potential](const Vector3&, double) { return potential; });
  }

  /// This boundary as a conductor that keeps the charge that reaches it, for the poisson field.
  Boundary floating() const { return as(Electrode::floating); }
  /// This boundary with no normal part of E, as on a plane of symmetry, for the poisson field.
  Boundary without_field() const { return as(Electrode::no_field); }

  /// What the side does to the field.
  Electrode electrode() const { return electrode_; }
  /// What the side does to particles.
  Kind kind() const { return kind_; }
  /// The Maxwellian that an inflow emits, or that of a diffuse wall at density 1.
  const Primitives& gas() const { return gas_; }
  /// Empty unless varying() gave one.
  const Variation& variation() const { return variation_; }
  /// Empty unless at_potential() gave one.
  const Potential& potential() const { return potential_; }

 private:
  Boundary(Kind kind, Primitives gas) : kind_(kind), gas_(std::move(gas)) {}

  Boundary as(Electrode electrode) const {
    Boundary changed = at_potential(Potential());
    changed.electrode_ = electrode;
    return changed;
  }

  Kind kind_ = Kind::periodic;
  Electrode electrode_ = Electrode::held;
  Primitives gas_;
  Variation variation_;
  Potential potential_;
};

namespace detail {

using Electrode = Boundary::Electrode;

/// What a kind of side does to particles. The transports know a side by this alone.
struct SideRule {
  Boundary::Kind kind;
  const char* name;
  bool continues;          // cells like the last one lie beyond it
  bool reflects;           // what arrives comes back, with its normal velocity reversed
  bool emits;              // it gives the incoming f on the face itself, from its gas
  bool returns_mass;       // that gas is scaled to the mass that arrives
  bool is_sheath = false;  // only particles below a cut-off are reflected
};

inline constexpr std::array kSideRules{
    SideRule{Boundary::Kind::periodic, "periodic", false, false, false, false},
    SideRule{Boundary::Kind::outflow, "outflow", true, false, false, false},
    SideRule{Boundary::Kind::inflow, "inflow", false, false, true, false},
    SideRule{Boundary::Kind::specular, "specular", false, true, false, false},
    SideRule{Boundary::Kind::diffuse, "diffuse", false, false, true, true},
    SideRule{Boundary::Kind::absorbing, "absorbing", false, false, true, false},
    SideRule{Boundary::Kind::sheath, "sheath", false, true, false, false, true},
};

/// The rules are in the order of the kinds.
inline const SideRule& rule_of(const Boundary& side) {
  return kSideRules[static_cast<std::size_t>(side.kind())];
}

inline bool emits(const Boundary& side) { return rule_of(side).emits; }

inline void require_emittable(Boundary::Kind kind, const Primitives& gas, int axis) {
  if (!is_vacuum(gas)) require_physical(gas);
  require(kind != Boundary::Kind::diffuse || gas.velocity[axis] == 0, "a wall on axis ", "xyz"[axis],
          " moves at ", gas.velocity[axis], " along its normal; a wall can only slide");
}

}  // namespace detail

/// Its name in flags and files.
inline std::string to_string(Boundary::Kind kind) {
  for (const detail::SideRule& rule : detail::kSideRules) {
    if (rule.kind == kind) return rule.name;
  }
  return "unknown";
}

}  // namespace ttkin
