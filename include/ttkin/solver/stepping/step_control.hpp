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
        cfl_(problem.method.courant_number()) {}

  bool is_automatic() const { return cfl_ > 0; }

  /// Of the fastest change that saved-up collisions must keep pace with, at the last choice.
  double frequency() const { return frequency_; }

  /// Nothing is tried beyond the horizon.
  StepChoice choose(const Level<T>& level, const Horizon& horizon) {
    const Rates rates = survey(level, horizon.time);
    frequency_ = std::max(rates.field, field_.light_rate() / 3);
    // While the fastest particles cross fifteen cells, thermal ones cross about two.
    if (problem_.method.plan.has_long_steps) frequency_ = std::max(frequency_, rates.transport / 15.5);
    // Light itself is exact at any step, but the particles must see it, and a long step looks twice as often.
    const double light_rate = field_.light_rate() / (problem_.method.plan.has_long_steps ? 2 : 1);
    StepChoice step{problem_.method.dt, &StepCounts::by_dt};
    if (is_automatic()) {
      if (step.dt == 0 || cfl_ < step.dt * rates.courant()) {
        step = {cfl_ / rates.courant(), rates.largest()};
      }
      // Whoever asks for more than the default Courant number gets closer to the other limits too.
      const double share = std::clamp(cfl_ / stable_, kSafety, 1.0);
      step.shorten_to(share * plasma_phase(problem_.method.plan) / rates.field,
                      &StepCounts::by_plasma_frequency);
      step.shorten_to(share / light_rate, &StepCounts::by_light);
      step.shorten_to(share * kForcePhase / rates.feedback, &StepCounts::by_force_change);
    }
    const char* outrun_by = follow_drives(level, horizon, step);
    const StepEvidence chosen{problem_.method, horizon.time, horizon.span(step.dt).dt,
                              rates.courant(), rates.field,  rates.feedback,
                              light_rate,      outrun_by};
    for (const auto& check : kStepChecks) log_.run(check, chosen, horizon.time);
    return step;
  }

  /// Shortens an automatic step until it follows all drives at once. For a given step, returns the name of
  /// one that it does not follow, or null.
  const char* follow_drives(const Level<T>& level, const Horizon& horizon, StepChoice& step) {
    const double longest = horizon.span(step.dt).dt;
    sizes_.assign(drives_.size(), 0);
    for (std::size_t i = 0, followed = 0; followed < drives_.size(); i = (i + 1) % drives_.size()) {
      const double before = step.dt;
      if (!follow(level, i, horizon, longest, step)) return drives_[i].name;
      followed = step.dt == before ? followed + 1 : 1;
    }
    return nullptr;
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
    double field = 0, sound = 0;

    double courant() const { return transport + force + gyration + sound; }

    std::int64_t StepCounts::*largest() const {
      if (sound > std::max({transport, force, gyration})) return &StepCounts::by_sound;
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
          const Vector3 force =
              problem_.acceleration(kind, slot, time, gas, level.field.felt_by(kind.charge, slot));
          const double feedback = kind.force ? force_feedback(kind, {problem_.position(slot), time, gas}) : 0;
          const double gyration =
              problem_.is_magnetised(kind)
                  ? gyration_rate(kind.velocity,
                                  problem_.gyrofrequency(kind, slot, time, level.field.magnetic[slot]),
                                  problem_.method.plan.has_long_steps)
                  : 0;
          return {force_rate(kind.velocity, force), feedback, gas.density, gyration};
        });
      }
      const double transport = problem_.transport_rate(kind);
      if (transport + most[0] + most[3] > rates.courant())
        rates = {transport, most[0], most[3], rates.feedback};
      rates.feedback = std::max(rates.feedback, most[1]);
      plasma_frequency_squared += kind.charge * kind.charge / kind.mass * most[2];
    }
    rates.field = field_.frequency(std::sqrt(plasma_frequency_squared / problem_.field.epsilon0));
    rates.sound = level.field.sound_rate;
    return rates;
  }

  /// A force must stay stable over the whole step, and any drive nearly linear in time. A sine that turns by
  /// φ bends by φ²/8 of its height. A jump bends as much in any step, and is passed once what is at stake is
  /// negligible.
  bool follow(const Level<T>& level, std::size_t i, const Horizon& horizon, double longest,
              StepChoice& step) {
    const Drive& drive = drives_[i];
    const double transport = drive.is_force ? problem_.transport_rate(problem_.species[drive.species]) : 0;
    for (;;) {
      const StepSpan span = horizon.span(step.dt);
      const Outlook outlook = largest(level, drive, span);
      if (drive.is_force && is_automatic() && passes_limit(span.dt * (transport + outlook.whole))) {
        step = {std::min(cfl_, kSafety * stable_) / (transport + outlook.whole), &StepCounts::by_force};
        continue;
      }
      sizes_[i] = std::max(sizes_[i], outlook.own);
      const double allowed = kForcePhase * kForcePhase / 8 * sizes_[i];
      if (outlook.own * longest < rounding_of(level, drive)) return true;
      if (outlook.bend > 0)
        frequency_ = std::max(frequency_, std::sqrt(8 * outlook.bend / sizes_[i]) / span.dt);
      if (outlook.bend <= allowed) return true;
      if (!is_automatic()) return false;
      if (span.dt < 1e-13 * std::max(span.time, longest)) return true;
      if (outlook.bend * span.dt <= 1e-4 * sizes_[i] * longest &&
          is_lone_jump(level, drive, horizon, span.dt, allowed))
        return true;
      step = {step.dt / 2, &StepCounts::by_force_change};
    }
  }

  /// What a source or a force may bring without a trace, as the far tail of a pulse does.
  double rounding_of(const Level<T>& level, const Drive& drive) const {
    if (!drive.is_source) return drive.is_force ? 1e-15 : 0;
    return 1e-15 * level.peak_density[drive.species] *
           problem_.species[drive.species].velocity.axis(0).spacing();
  }

  /// Whether the values before and after a step differ, and each lasts far longer than it. Otherwise it may
  /// hold most of a pulse, which a stage would multiply.
  bool is_lone_jump(const Level<T>& level, const Drive& drive, const Horizon& horizon, double dt,
                    double allowed) {
    const double from = horizon.time - 4096 * dt;
    const double to = std::min(horizon.time + 4096 * dt, horizon.goal);
    const auto bends = [&](double begin, double end) {
      return largest(level, drive, {begin, end - begin}).bend > allowed;
    };
    return from >= 0 && bends(from, to) && !bends(from, horizon.time) && !bends(horizon.time + dt, to);
  }

  /// Over all cells.
  Outlook largest(const Level<T>& level, const Drive& drive, const StepSpan& span) {
    const CellMaxima::Figures most = maxima_([&](Index slot) -> CellMaxima::Figures {
      LocalState here{problem_.position(slot), span.time, {}};
      if (drive.needs_gas) {
        here.gas = level.gas(problem_, drive.species, slot, span.time);
        here.partner = level.gas(problem_, drive.partner, slot, span.time);
        if (here.gas.density == 0 || here.partner.density == 0) return {};
      }
      Vector3 steady = Vector3::Zero();
      if (drive.is_force) {
        const SpeciesSetup& kind = problem_.species[drive.species];
        steady = per_spacing(kind.velocity, kind.charge / kind.mass * level.field.felt_by(kind.charge, slot));
      }
      const Outlook outlook = drive.outlook(slot, here, span, steady);
      return {outlook.whole, outlook.own, outlook.bend};
    });
    return {most[0], most[1], most[2]};
  }

  /// A Courant number that the user has set above the limit has drawn its warning, and is left alone. The
  /// hundredth spares a run at the very limit from taking every step twice.
  bool passes_limit(double courant_number) const {
    return cfl_ <= stable_ && courant_number > 1.01 * stable_;
  }

  const Problem& problem_;
  const FieldSolver& field_;
  WarningLog& log_;
  std::vector<Drive> drives_;
  std::vector<double> sizes_;  // the largest that each drive has shown for this step
  CellMaxima maxima_;
  double stable_, cfl_;
  double frequency_ = 0;
};

}  // namespace ttkin::detail
