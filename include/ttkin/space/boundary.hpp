#pragma once

#include <ttkin/velocity/macroscopic.hpp>

#include <array>
#include <functional>

namespace ttkin {

class Boundary;

namespace detail {

template <class Change>
Boundary with_changed_gas(Boundary side, const Change& change);

inline double checked_accommodation(double share) {
  require(share >= 0 && share <= 1, "a wall's accommodation is ", share, "; give 0 to 1");
  return share;
}

}  // namespace detail

/// What lies beyond one side of the domain.
class Boundary {
 public:
  /// Each has a function of its name, which makes such a boundary.
  enum class Kind { periodic, outflow, inflow, specular, diffuse, absorbing, sheath, pressure };
  /// What a side is to Poisson's equation.
  enum class Electrode { held, floating, no_field };
  /// The gas that a side emits.
  using Variation = std::function<Primitives(const Vector3& position, double time)>;
  /// The electric potential on a side.
  using Potential = std::function<double(const Vector3& position, double time)>;
  /// The share of the particles that a wall emits anew.
  using Accommodation = std::function<double(const Vector3& position, double time)>;
  /// The electric field of a wave on a side.
  using Wave = std::function<Vector3(const Vector3& position, double time)>;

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

  /// An opening at this pressure. Gas that enters has this temperature, and the velocity of the flow inside.
  static Boundary pressure(double pressure, double temperature) {
    detail::require_non_negative("an opening's pressure", pressure);
    detail::require_positive("its temperature", temperature);
    return {Kind::pressure, {pressure / temperature, Vector3::Zero(), temperature}};
  }

  /// This inflow, diffuse wall or opening, with a gas that varies over it and in time. A wall does not read
  /// its density. An opening does not read its velocity, and takes density times temperature for the
  /// pressure.
  Boundary varying(Variation gas) const {
    detail::require(kind_ == Kind::inflow || kind_ == Kind::diffuse || kind_ == Kind::pressure,
                    "only an inflow, a diffuse wall or a pressure side has a gas that can vary");
    Boundary varied = *this;
    varied.variation_ = std::move(gas);
    return varied;
  }

  /// This diffuse wall, emitting only a share from 0 to 1 of what hits it. It mirrors the rest, so the
  /// velocity axis normal to it must be symmetric about zero.
  Boundary accommodating(Accommodation share) const {
    detail::require(kind_ == Kind::diffuse, "only a diffuse wall has an accommodation");
    Boundary wall = *this;
    wall.accommodation_ = std::move(share);
    return wall;
  }
  /// The same, for a constant.
  Boundary accommodating(double share) const {
    if (detail::checked_accommodation(share) == 1) return accommodating(Accommodation());
    return accommodating([share](const Vector3&, double) { return share; });
  }

  /// This boundary, letting the waves of the maxwell field leave, and this one enter. Only its parts along
  /// the side are read.
  Boundary open_to_light(Wave incoming = {}) const {
    detail::require(kind_ != Kind::periodic, "a periodic axis has no side to open to light");
    Boundary open = *this;
    open.is_open_to_light_ = true;
    open.incoming_wave_ = std::move(incoming);
    return open;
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
  /// Otherwise it is a conductor to the maxwell field.
  bool is_open_to_light() const { return is_open_to_light_; }
  /// Empty unless open_to_light() gave one.
  const Wave& incoming_wave() const { return incoming_wave_; }
  /// What the side does to particles.
  Kind kind() const { return kind_; }
  /// The Maxwellian that an inflow emits, that of a diffuse wall at density 1, or that of an opening at rest.
  const Primitives& gas() const { return gas_; }
  /// Empty unless varying() gave one.
  const Variation& variation() const { return variation_; }
  /// Empty if the wall accommodates fully.
  const Accommodation& accommodation() const { return accommodation_; }
  /// Empty unless at_potential() gave one.
  const Potential& potential() const { return potential_; }

 private:
  template <class Change>
  friend Boundary detail::with_changed_gas(Boundary side, const Change& change);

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
  Accommodation accommodation_;
  Potential potential_;
  bool is_open_to_light_ = false;
  Wave incoming_wave_;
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
  /// Its gas moves with the last cell's, and is scaled to give the face its pressure.
  bool holds_pressure = false;

  bool answers_arrivals() const { return returns_mass || holds_pressure; }
};

inline constexpr std::array kSideRules{
    SideRule{Boundary::Kind::periodic, "periodic", false, false, false, false},
    SideRule{Boundary::Kind::outflow, "outflow", true, false, false, false},
    SideRule{Boundary::Kind::inflow, "inflow", false, false, true, false},
    SideRule{Boundary::Kind::specular, "specular", false, true, false, false},
    SideRule{Boundary::Kind::diffuse, "diffuse", false, false, true, true},
    SideRule{Boundary::Kind::absorbing, "absorbing", false, false, true, false},
    SideRule{Boundary::Kind::sheath, "sheath", false, true, false, false, true},
    SideRule{Boundary::Kind::pressure, "pressure", false, false, true, false, false, true},
};

/// The rules are in the order of the kinds.
inline const SideRule& rule_of(Boundary::Kind kind) { return kSideRules[static_cast<std::size_t>(kind)]; }
inline const SideRule& rule_of(const Boundary& side) { return rule_of(side.kind()); }

inline bool emits(const Boundary& side) { return rule_of(side).emits; }

/// Whether gas may enter that has never been inside.
inline bool feeds(Boundary::Kind kind) {
  return kind == Boundary::Kind::inflow || kind == Boundary::Kind::pressure;
}

/// Whether any particles may come back as from a mirror.
inline bool may_reflect(const Boundary& side) { return rule_of(side).reflects || side.accommodation(); }

/// The share of them, on the face at this position. A sheath's depends on their speed besides.
inline double mirrored_share(const Boundary& side, const Vector3& position, double time) {
  if (side.accommodation()) return 1 - checked_accommodation(side.accommodation()(position, time));
  return rule_of(side).reflects ? 1 : 0;
}

/// The same side, with change(gas) in place of each gas that it emits.
template <class Change>
Boundary with_changed_gas(Boundary side, const Change& change) {
  side.gas_ = change(side.gas_);
  if (!side.variation_) return side;
  side.variation_ = [change, gas = side.variation_](const Vector3& position, double time) {
    return change(gas(position, time));
  };
  return side;
}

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
