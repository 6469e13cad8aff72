#pragma once

#include <ttkin/integrators/options.hpp>

#include <array>
#include <complex>
#include <vector>

// A time scheme for ∂ₜf = T f + Q f, as data. T is explicit and Q is stiff. A level is a copy of the
// solution, and each stage reads some levels f_j and writes another:
//
//   K = Σ_j weight_j f_j + Δt Σ_j explicit_share_j T f_j,      (I − stiff_share Δt Q) f = K

namespace ttkin::detail {

/// A part of the time step. As a fraction, so that Δt/3 is rounded only once.
struct Share {
  double numerator = 0, denominator = 1;

  double of(double dt) const { return numerator * (dt / denominator); }
  bool is_zero() const { return numerator == 0; }
};

/// The levels that every plan has. Those from kFirstInner on are its own.
inline constexpr int kStart = 0;
inline constexpr int kResult = 1;
inline constexpr int kFirstInner = 2;
inline constexpr int kMostLevels = 16;

struct StageInput {
  int level = kStart;
  double weight = 1;
  double explicit_share = 0;
  /// When T is evaluated on this level, as a share of the step.
  double time = 0;
  /// The level enters after Q alone has acted on it for this long.
  Share relaxed_for{};
};

struct Stage {
  /// The first is the newest level. Its bases start the sweep, and only its halo is not yet filled.
  std::vector<StageInput> inputs;
  int output = kResult;
  Implicit implicit = Implicit::projected;
  Share stiff_share{};
  /// When Q's strength is evaluated, as a share of the step.
  double stiff_time = 0.5;
  /// When its output is, as a share of the step.
  double time = 1;

  /// If not, Q alone acts on the one input.
  bool has_explicit_terms() const { return inputs[0].explicit_share != 0; }
};

/// The largest stable Courant number with upwind differences of each order.
struct CourantLimits {
  double second, third, fifth, fifth_limited;
};

struct StagePlan {
  std::vector<Stage> stages;
  int order = 1;
  CourantLimits courant{};
  /// Whether the scheme needs the moments restored after each stage.
  bool restores = true;
  /// Whether f keeps its departure from equilibrium, and so its viscosity, where the step is far above 1/Q.
  bool keeps_departure = false;
  /// A step does the work of several of a two-stage scheme's, and follows an oscillation to fourth order.
  bool has_long_steps = false;

  int levels() const {
    int last = kResult;
    for (const Stage& stage : stages) last = std::max(last, stage.output);
    return last + 1;
  }

  /// Then each stage is an average of Euler steps, and keeps f positive if those do.
  bool is_convex() const {
    for (const Stage& stage : stages) {
      for (const StageInput& input : stage.inputs) {
        if (input.weight < 0 || input.explicit_share < 0) return false;
      }
    }
    return true;
  }

  /// What a step multiplies f by, where Δt T = z and Q = 0.
  std::complex<double> amplification(std::complex<double> z) const {
    std::array<std::complex<double>, kMostLevels> f{1.0};
    for (const Stage& stage : stages) {
      std::complex<double> k = 0;
      for (const StageInput& input : stage.inputs)
        k += (input.weight + input.explicit_share * z) * f.at(input.level);
      f.at(stage.output) = k;
    }
    return f[kResult];
  }
};

}  // namespace ttkin::detail
