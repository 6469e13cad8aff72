#pragma once

#include <ttkin/collisions/coulomb/landau_kernel.hpp>
#include <ttkin/integrators/block_sweep.hpp>
#include <ttkin/velocity/flux_terms.hpp>

#include <optional>
#include <random>

namespace ttkin::detail {

/// What a distribution f does to those that collide with it: the diffusion D = U∗f, and the drift W = U∗g,
/// where g = M∇(f/M) for f's own Maxwellian. Each entry is a sum of convolved trains, which a sweep
/// compresses.
template <class T>
class LandauCoefficients {
 public:
  /// Where the sweeps take their bases from.
  enum class Bases {
    fresh,     ///< a fixed sketch, so that the result depends on f alone
    previous,  ///< the last result
    frozen     ///< those of the last time, at their ranks, so that the result is smooth in f
  };

  LandauCoefficients(const VelocityGrid& to, const VelocityGrid& from)
      : from_(from),
        sketch_(sketch(to.sizes())),
        gradients_{Gradient<T>(from.axis(0)), Gradient<T>(from.axis(1)), Gradient<T>(from.axis(2))} {
    find_kernel_gaussians(to, from, 0, kernels_);
    for (const auto& [weight, rate] : kernels_) {
      Piece& piece = pieces_.emplace_back();
      for (int d = 0; d < 3; ++d) {
        for (int power = 0; power < 3; ++power)
          piece.kernels[d].emplace_back(to.axis(d), from.axis(d), d == 0 ? weight : 1, power, rate);
      }
    }
  }

  const DiffusionTensor<T>& diffusion() const { return diffusion_; }
  const TensorTrain<T>& drift(int axis) const { return drift_[axis]; }
  /// A Maxwellian has none.
  bool has_drift() const { return !maxwellian_; }
  /// The factor on D.
  double scale() const { return maxwellian_ ? maxwellian_->density : 1; }

  /// For a fixed species, whose convolutions have a closed form. Both grids must be the one that D is wanted
  /// on. D is kept while only the density changes.
  void compute(const Primitives& gas) {
    const bool is_same =
        maxwellian_ && maxwellian_->velocity == gas.velocity && maxwellian_->temperature == gas.temperature;
    maxwellian_ = gas;
    if (is_same) return;
    double reach_squared = 75 * gas.temperature;
    for (int d = 0; d < 3; ++d)
      reach_squared +=
          4 *
          std::pow(gas.velocity[d] - std::clamp(gas.velocity[d], from_.axis(d).min, from_.axis(d).max), 2);
    find_kernel_gaussians(from_, from_, reach_squared, kernels_);
    pieces_.resize(std::max(pieces_.size(), kernels_.size()));
    for (std::size_t i = 0; i < kernels_.size(); ++i) convolve_maxwellian(kernels_[i], gas, pieces_[i]);
    find_diffusion(Bases::fresh);
  }

  /// `change` is f's relative change since the last time. D stays while that adds up to less than its error.
  void compute(const TensorTrain<T>& f, const Primitives& gas, Bases bases, double change = 0) {
    for (int d = 0; d < 3; ++d) convolve(f.core(d), d, gas);
    for (int i = 0; i < 3; ++i) {
      terms_.clear();
      for (int j = 0; j < 3; ++j) add_entry(i, j, true);
      compress(bases, kDriftTolerance, bases_[6 + i], drift_[i]);
    }
    staleness_ += change;
    if (bases != Bases::fresh && staleness_ < kMostStaleness) return;
    staleness_ = 0;
    find_diffusion(bases);
  }

 private:
  static constexpr double kDiffusionTolerance = 1e-4;
  static constexpr double kDriftTolerance = 1e-3;
  static constexpr double kMostStaleness = 2e-3;
  static constexpr Index kSketchRank = 8;

  /// One Gaussian's part. Core d of of_f[p] is f's, convolved with zᵖ times the Gaussian; of_g has g_d's.
  struct Piece {
    std::array<std::vector<AxisKernel<T>>, 3> kernels;
    std::array<TensorTrain<T>, 3> of_f;
    std::array<TensorTrain<T>, 2> of_g;
  };

  /// Noise, to which no symmetry can make a sum orthogonal.
  static TensorTrain<T> sketch(const Sizes& sizes) {
    TensorTrain<T> noise(sizes, attainable({kSketchRank, kSketchRank}, sizes));
    std::minstd_rand engine;
    for (int d = 0; d < 3; ++d) {
      Core<T>& core = noise.edit_core(d);
      for (Index i = 0; i < core.count(); ++i)
        std::generate_n(fibre(core, i), core.size(),
                        [&] { return static_cast<T>(engine()) * T(0x1p-30) - 1; });
    }
    orthogonalize(noise);
    return noise;
  }

  void find_diffusion(Bases bases) {
    for (int i = 0; i < 3; ++i) {
      for (int j = i; j < 3; ++j) {
        terms_.clear();
        add_entry(i, j, false);
        compress(bases, kDiffusionTolerance, bases_[entry_number(i, j)], diffusion_[entry_number(i, j)]);
      }
    }
  }

  void convolve(const Fibres<T>& core, int d, const Primitives& gas) {
    gradients_[d].set_about(gas.velocity[d], gas.temperature);
    gradient_[d].assign(gradients_[d].central, 1);
    gradient_[d].apply(core, g_[d]);
    const auto convolve_all = [&](const Fibres<T>& in, auto results) {
      rows_.assign({fibre(in, 0), in.count(), in.size(), stride(in), 1});
      for (Piece& piece : pieces_) {
        for (std::size_t p = 0; p < (piece.*results).size(); ++p)
          piece.kernels[d][p].apply(rows_, in, (piece.*results)[p].edit_core(d));
      }
    };
    convolve_all(core, &Piece::of_f);
    convolve_all(g_[d], &Piece::of_g);
  }

  /// ∫ zᵖ exp(−a z²) M(v − z) dz is a Gaussian in c = v − u, times the moment p of another with the mean c/s
  /// and the variance θ/s, where s = 1 + 2aθ.
  void convolve_maxwellian(KernelGaussian kernel, const Primitives& gas, Piece& piece) const {
    const double s = 1 + 2 * kernel.rate * gas.temperature;
    for (int power = 0; power < 3; ++power) {
      if (piece.of_f[power].sizes() != from_.sizes()) piece.of_f[power] = TensorTrain<T>(from_.sizes());
      for (int d = 0; d < 3; ++d) {
        T* out = fibre(piece.of_f[power].edit_core(d), 0);
        for (Index k = 0; k < from_.axis(d).size; ++k) {
          const double c = from_.axis(d).point(k) - gas.velocity[d];
          const double moment = power == 0 ? 1 : power == 1 ? c / s : (c * c / s + gas.temperature) / s;
          out[k] = static_cast<T>((d == 0 ? kernel.weight : 1) * moment * std::exp(-kernel.rate * c * c / s) /
                                  std::sqrt(s));
        }
      }
    }
  }

  /// Adds U_ij∗f or U_ij∗g_j. |z|³U_ij is −z_i z_j or, on the diagonal, the sum of the other two squares.
  void add_entry(int i, int j, bool of_g) {
    const auto add = [&](T sign, int first, int second) {
      for (std::size_t p = 0; p < kernels_.size(); ++p) {
        const Piece& piece = pieces_[p];
        const auto holder = [&](int d) -> const TensorTrain<T>& {
          const int power = (d == first) + (d == second);
          return of_g && d == j ? piece.of_g[power] : piece.of_f[power];
        };
        const auto [head, tail] = terms_.product(holder(1), 0, 2);
        scale_fibres<T>(sign, holder(0).core(0), head);
        tail = holder(2).core(2);
      }
    };
    if (i != j) return add(-1, i, j);
    for (const int other : {(i + 1) % 3, (i + 2) % 3}) add(1, other, other);
  }

  void compress(Bases bases, double tolerance, TensorTrain<T>& basis, TensorTrain<T>& out) {
    if (bases == Bases::fresh) basis = sketch_;
    sweep_.run(basis, terms_, {}, 0, {Implicit::projected, bases == Bases::frozen ? 0 : tolerance}, out);
    if (bases == Bases::frozen) return;
    basis = out;
    // The spare direction serves the next sweep, but would only make the operator dearer.
    truncator_.truncate(out, [&](int, const auto& svd) { return svd.rank_for(per_bond(tolerance)); });
  }

  VelocityGrid from_;
  TensorTrain<T> sketch_;
  std::vector<Piece> pieces_;
  DiffusionTensor<T> diffusion_;
  std::array<TensorTrain<T>, 3> drift_;
  std::array<TensorTrain<T>, 9> bases_;
  double staleness_ = 0;
  std::optional<Primitives> maxwellian_;
  std::vector<KernelGaussian> kernels_;
  std::array<Gradient<T>, 3> gradients_;
  std::array<Bands<T>, 3> gradient_;
  std::array<Fibres<T>, 3> g_;
  SmallMatrix<T> rows_;
  TermList<T> terms_;
  BlockSweep<T> sweep_;
  Truncator<T> truncator_;
};

}  // namespace ttkin::detail
