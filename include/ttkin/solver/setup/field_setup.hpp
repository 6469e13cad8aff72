#pragma once

#include <ttkin/fields/ampere.hpp>
#include <ttkin/solver/field_kinds.hpp>

#include <memory>

namespace ttkin::detail {

/// The run's own field, and the magnetic one from outside.
struct FieldSetup : FieldParameters {
  std::string name;
  FieldTraits traits;
  void (*check)(const SpaceGrid&);
  std::unique_ptr<FieldSolver> (*make_solver)(const Partition&, const FieldParameters&);
  std::function<Vector3(const Vector3&, double)> external_magnetic{};
};

template <class Solver>
FieldSetup field_setup(Field kind, const FieldParameters& parameters) {
  return {parameters, to_string(kind), Solver::kTraits, &Solver::check,
          [](const Partition& partition, const FieldParameters& given) -> std::unique_ptr<FieldSolver> {
            return std::make_unique<Solver>(partition, given);
          }};
}

/// Those that a Simulation has. It does not compile the others, which own_field_of() names.
inline FieldSetup basic_field(Field kind, const FieldParameters& parameters = {}) {
  if (kind == Field::none) return field_setup<FieldSolver>(kind, parameters);
  if (kind == Field::ampere) return field_setup<AmpereField>(kind, parameters);
  if (kind == Field::poisson) return field_setup<PoissonField>(kind, parameters);
  fail<InvalidInput>("a Simulation has no ", to_string(kind),
                     " field; use a Plasma, or the ampere or poisson field");
}

}  // namespace ttkin::detail
