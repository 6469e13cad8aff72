#pragma once

#include <ttkin/integrators/sweep.hpp>
#include <ttkin/solver/explicit_terms.hpp>
#include <ttkin/solver/findings.hpp>
#include <ttkin/velocity/restoration.hpp>

namespace ttkin::detail {

/// With T the transport and force terms, and R(τ) the collisions over τ, a stage computes
///
///   R(collision_time) (f + dt T f)                                        without `start`, or
///   R(collision_time) [ ½ (f + dt T f) + ½ R(2 collision_time) start ]    with it.
template <class T>
struct Stage {
  const Level<T>* f;
  const Level<T>* start;
  double time, dt, collision_time;
};

/// Advances one cell at a time. Each thread has its own.
template <class T>
class CellStepper {
 public:
  explicit CellStepper(const Problem& problem)
      : problem_(problem),
        options_(problem.options),
        restores_(restores_moments(options_)),
        quadrature_(problem.velocity),
        terms_(problem),
        tilt_(problem.velocity) {
    constexpr std::array<Implicit, 3> by_scheme{Implicit::projected, Implicit::backward_euler,
                                                Implicit::sdirk2};
    step_options_ = {by_scheme.at(static_cast<int>(options_.scheme)), options_.rank_tolerance, options_.rank};
    if (options_.background)
      set_fokker_planck(problem.velocity, *options_.background, options_.flux, operators_);
    if (options_.diffusivity) operators_ = diffusion<T>(problem.velocity, options_.diffusivity);
  }

  void begin_step(double middle_time) { middle_time_ = middle_time; }
  void begin_stage() { terms_.list().overlaps().forget(); }
  Findings take_findings() { return std::exchange(findings_, {}); }

  void advance(const Stage<T>& stage, Index slot, Cell<T>& next) {
    const Cell<T>& cell = (*stage.f)[slot];
    const double share = stage.start == nullptr ? 1 : 0.5;
    update_moments(stage, slot, share, next);
    terms_.list().add(cell.f, static_cast<T>(share));
    if (stage.start != nullptr) {
      terms_.list().add(relaxed((*stage.start)[slot], slot, 2 * stage.collision_time), T(0.5));
    }
    const T tau = prepare_collisions(next.conserved, slot, stage.collision_time);
    const bool met = sweep_.run(cell.f, terms_.list(), operators_, tau, step_options_, next.f);
    findings_.note(Findings::rank_capped, met ? 0 : 1);
    finish(next);
  }

  /// next = R(time) cell
  void collide(const Cell<T>& cell, Index slot, double time, Cell<T>& next) {
    next.conserved = cell.conserved;
    next.field = cell.field;
    next.f = cell.f;
    sweep_.relax(next.f, operators_, prepare_collisions(cell.conserved, slot, time), 2);
    finish(next);
  }

 private:
  /// Assembles the explicit terms, and gives `next` its moments and, by Ampère's law, its field.
  void update_moments(const Stage<T>& stage, Index slot, double share, Cell<T>& next) {
    const Cell<T>& cell = (*stage.f)[slot];
    const Cell<T>& start = stage.start == nullptr ? cell : (*stage.start)[slot];
    const double dt = share * stage.dt;
    const Vector3 impulse = dt * (problem_.external_force(slot, stage.time, cell.gas) - cell.field);
    const bool ampere = options_.field == Field::ampere;
    next.field = 0.5 * (start.field + cell.field);
    if (ampere) next.field[0] += dt * cell.conserved.momentum[0];

    next.conserved = 0.5 * (start.conserved + cell.conserved);
    terms_.start_with_transport(*stage.f, slot, dt);
    if (!restores_) {
      terms_.add_force(cell, impulse);
      next.conserved += terms_.moments();
      return;
    }
    // The force's moments are taken exactly: its differences leak through the edge of the velocity box.
    next.conserved += terms_.moments();
    next.conserved += {0, cell.conserved.density * impulse, impulse.dot(cell.conserved.momentum)};
    terms_.add_force(cell, impulse);
    if (ampere) {
      // Replaces the field's work, −dt E·nu, by exactly what the field's energy loses.
      const double before = (start.field.squaredNorm() + cell.field.squaredNorm()) / 4;
      next.conserved.energy +=
          dt * cell.field.dot(cell.conserved.momentum) + (before - next.field.squaredNorm() / 2);
    }
  }

  /// Sets the operators for these moments, and returns η·time.
  T prepare_collisions(const Moments& moments, Index slot, double time) {
    const Primitives gas = moments.primitives();
    require_sound_gas(gas, "the moment update");
    double eta = options_.eta;
    if (eta > 0 && options_.eta_factor) {
      eta *= options_.eta_factor({problem_.position(slot), middle_time_, gas});
      require_non_negative("eta times eta_factor", eta);
    }
    if (eta > 0 && !is_linear(options_)) {
      findings_.note_maxwellian(problem_.velocity, gas);
      set_fokker_planck(problem_.velocity, gas, options_.flux, operators_);
    } else if (options_.force || options_.field != Field::none) {
      findings_.note_driven_gas(problem_.velocity, gas);
    }
    findings_.note(Findings::stiffness, eta * time);
    return static_cast<T>(eta * time);
  }

  /// Its moments are left to the restoration that ends the stage.
  const TensorTrain<T>& relaxed(const Cell<T>& cell, Index slot, double time) {
    const T tau = prepare_collisions(cell.conserved, slot, time);
    if (tau == 0) return cell.f;
    relaxed_ = cell.f;
    sweep_.relax(relaxed_, operators_, tau, 2);
    return relaxed_;
  }

  void finish(Cell<T>& next) {
    double mass_error = restores_ ? tilt_.apply(next.f, next.conserved.primitives()) : 0;
    mover_.move_centre(next.f, 0);
    next.measure(quadrature_);
    require_sound_gas(next.gas, "the step");
    if (!restores_) {
      mass_error = next.measured.density / next.conserved.density - 1;
      next.conserved = next.measured;
    }
    findings_.note(Findings::mass_error, std::abs(mass_error));
  }

  static void require_sound_gas(const Primitives& gas, const char* source) {
    if (is_physical(gas)) return;
    fail<NumericalError>(source, " gave density ", gas.density, " and temperature ", gas.temperature);
  }

  const Problem& problem_;
  const SimulationOptions& options_;
  bool restores_;
  double middle_time_ = 0;
  StepOptions step_options_;
  Quadrature<T> quadrature_;
  ExplicitTerms<T> terms_;
  AxisOperators<T> operators_;
  Sweep<T> sweep_;
  ExponentialTilt<T> tilt_;
  Orthogonalizer<T> mover_;
  TensorTrain<T> relaxed_;
  Findings findings_;
};

}  // namespace ttkin::detail
