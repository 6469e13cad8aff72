#pragma once

#include <ttkin/parallel/cell_maxima.hpp>
#include <ttkin/solver/cell/level.hpp>
#include <ttkin/solver/stepping/clock.hpp>
#include <ttkin/solver/stepping/force_probes.hpp>
#include <ttkin/solver/watch/checks.hpp>
#include <ttkin/space/transport_terms.hpp>
#include <ttkin/velocity/gyration.hpp>

namespace ttkin::detail {

/// Chooses an automatic step so that it respects every explicit time scale, and warns of a given one that
/// does not. The choice follows from the state alone, so a restart makes the same. Every method that is not
/// const is collective.
template <class T>
class StepControl {
 public:
  StepControl(const Problem& problem, const FieldSolver& field, WarningLog& log, int threads)
      : problem_(problem),
        field_(field),
        log_(log),
        drives_(drives_of(problem)),
        maxima_(problem.partition, threads),
        stable_(problem.method.stable_courant_number()),
        cfl_(problem.method.cfl > 0 || problem.method.dt > 0 ? problem.method.cfl : kSafety * stable_) {}

  bool is_automatic() const { return cfl_ > 0; }

  /// `rest` is the time to the end, beyond which no force is tried.
  StepChoice choose(const Level<T>& level, double time, double rest) {
    const Rates rates = survey(level, time);
    outrun_by_ = nullptr;
    StepChoice step{problem_.method.dt, &StepCounts::by_dt};
    if (is_automatic()) {
      if (step.dt == 0 || cfl_ < step.dt * rates.courant()) {
        step = {cfl_ / rates.courant(), rates.largest()};
      }
      // Whoever asks for more than the default Courant number gets closer to the other limits too.
      const double share = std::clamp(cfl_ / stable_, kSafety, 1.0);
      step.shorten_to(share * kPlasmaPhase / rates.field, &StepCounts::by_plasma_frequency);
      step.shorten_to(share / field_.light_rate(), &StepCounts::by_light);
      step.shorten_to(share * kForcePhase / rates.feedback, &StepCounts::by_force_change);
    }
    for (std::size_t s = 0; s < problem_.species.size(); ++s) {
      if (problem_.species[s].force) follow_force(level, s, time, rest, step);
    }
    for (const Drive& drive : drives_) {
      const auto look = [&](Index slot, double dt) {
        return outlook_of([&](double share) { return drive(slot, time + share * dt); },
                          [](const Vector3& value) { return value.lpNorm<1>(); });
      };
      follow_bend("a source, a boundary or the external magnetic field", look,
                  largest(look, std::min(step.dt, rest)), rest, step);
    }
    warn_of(rates, std::min(step.dt, rest), time);
    return step;
  }

  /// The step to take instead of one whose stages met this Courant number, or 0 if it may stand.
  double replacement(double dt, double courant_number) const {
    return is_automatic() && passes_limit(courant_number) ? dt * kSafety * stable_ / courant_number : 0;
  }

 private:
  /// Per unit of time.
  struct Rates {
    double transport = 0, force = 0, gyration = 0;  // of the species with the largest sum
    double feedback = 0;
    double field = 0;

    double courant() const { return transport + force + gyration; }

    std::int64_t StepCounts::*largest() const {
      if (gyration > std::max(transport, force)) return &StepCounts::by_gyration;
      return force > transport ? &StepCounts::by_force : &StepCounts::by_transport;
    }
  };

  Rates survey(const Level<T>& level, double time) {
    Rates rates;
    double plasma_frequency_squared = 0;
    for (std::size_t s = 0; s < problem_.species.size(); ++s) {
      const SpeciesSetup& kind = problem_.species[s];
      CellMaxima::Figures most{};
      if (problem_.is_accelerated(kind) || problem_.is_magnetised(kind)) {
        most = maxima_([&](Index slot) -> CellMaxima::Figures {
          const Primitives& gas = level.species[s][slot].gas;
          if (level.species[s][slot].is_empty()) return {};
          const Vector3 force = problem_.acceleration(kind, slot, time, gas, level.field.electric[slot]);
          const double feedback = kind.force ? force_feedback(kind, {problem_.position(slot), time, gas}) : 0;
          const double gyration =
              problem_.is_magnetised(kind)
                  ? gyration_rate(kind.velocity,
                                  problem_.gyrofrequency(kind, slot, time, level.field.magnetic[slot]))
                  : 0;
          return {force_rate(kind.velocity, force), feedback, gas.density, gyration};
        });
      }
      const double transport = transport_rate(problem_.space, kind.velocity);
      if (transport + most[0] + most[3] > rates.courant())
        rates = {transport, most[0], most[3], rates.feedback};
      rates.feedback = std::max(rates.feedback, most[1]);
      plasma_frequency_squared += kind.charge * kind.charge / kind.mass * most[2];
    }
    rates.field = field_.frequency(std::sqrt(plasma_frequency_squared / problem_.field.epsilon0));
    return rates;
  }

  /// Shortens the step until the external force stays stable, and nearly linear in time, over all of it.
  void follow_force(const Level<T>& level, std::size_t s, double time, double rest, StepChoice& step) {
    const SpeciesSetup& kind = problem_.species[s];
    const double transport = transport_rate(problem_.space, kind.velocity);
    const auto look = [&](Index slot, double dt) {
      const Cell<T>& cell = level.species[s][slot];
      if (cell.is_empty()) return Outlook{};
      return outlook_of(
          [&](double share) {
            return kind.force({problem_.position(slot), time + share * dt, cell.gas});
          },
          [&](const Vector3& force) { return force_rate(kind.velocity, force); },
          kind.charge / kind.mass * level.field.electric[slot]);
    };
    Outlook outlook = largest(look, std::min(step.dt, rest));
    while (is_automatic() && passes_limit(std::min(step.dt, rest) * (transport + outlook.whole))) {
      step = {std::min(cfl_, kSafety * stable_) / (transport + outlook.whole), &StepCounts::by_force};
      outlook = largest(look, std::min(step.dt, rest));
    }
    follow_bend("the external force", look, outlook, rest, step);
  }

  /// A sine that turns by φ bends by φ²/8 of its height. A jump bends as much in any step, and is passed once
  /// what is at stake is negligible.
  template <class Look>
  void follow_bend(const char* what, const Look& look, Outlook outlook, double rest, StepChoice& step) {
    const double allowed_bend = kForcePhase * kForcePhase / 8 * outlook.own;
    const double negligible = 1e-4 * outlook.own * std::min(step.dt, rest);
    while (outlook.bend > allowed_bend && outlook.bend * std::min(step.dt, rest) > negligible) {
      if (!is_automatic()) {
        outrun_by_ = what;
        return;
      }
      step = {step.dt / 2, &StepCounts::by_force_change};
      outlook = largest(look, std::min(step.dt, rest));
    }
  }

  /// Of look(slot, dt) in all cells.
  template <class Look>
  Outlook largest(const Look& look, double dt) {
    const CellMaxima::Figures most = maxima_([&](Index slot) -> CellMaxima::Figures {
      const Outlook outlook = look(slot, dt);
      return {outlook.whole, outlook.own, outlook.bend};
    });
    return {most[0], most[1], most[2]};
  }

  /// A Courant number that the user has set above the limit has drawn its warning, and is left alone. The
  /// hundredth spares a run at the very limit from taking every step twice.
  bool passes_limit(double courant_number) const {
    return cfl_ <= stable_ && courant_number > 1.01 * stable_;
  }

  void warn_of(const Rates& rates, double dt, double time) {
    const StepEvidence step{problem_.method,     time,      dt, rates.courant(), rates.field, rates.feedback,
                            field_.light_rate(), outrun_by_};
    for (const auto& check : kStepChecks) log_.run(check, step, time);
  }

  const Problem& problem_;
  const FieldSolver& field_;
  WarningLog& log_;
  std::vector<Drive> drives_;
  CellMaxima maxima_;
  double stable_, cfl_;
  const char* outrun_by_ = nullptr;
};

}  // namespace ttkin::detail
