#pragma once

#include <ttkin/linalg/combine.hpp>
#include <ttkin/linalg/gram.hpp>
#include <ttkin/linalg/pointwise.hpp>

// With c = (v − u)/√θ, a distribution is expanded in the functions
//
//   e_n(c) = H_n(sc) exp(−c²/2)/√(2ⁿ n!),      s² = 3/4
//
// of which the first is the Maxwellian. They are orthogonal to their duals, which have exp(−c²/4) in its
// place. That is halfway between two known choices. With s = 1 the functions are their own duals, but heat
// fluxes converge too slowly. Grad's s² = 1/2 has polynomials as duals, and diverges for hot tails.

namespace ttkin::detail {

inline constexpr int kLeastDegree = 14, kMostDegree = 30;
inline constexpr double kHermiteScale = 0.86602540378443864676;  // s

/// The degrees' parts of a heat flux alternate in sign and shrink slowly. So their sum is far nearer to its
/// limit if the two highest count only with this share.
inline constexpr double kShareOfTop = 0.4;

/// The coefficients of the products e_i(c₁) e_j(c₂) e_k(c₃) with i + j + k up to a degree. These span a space
/// that rotations keep. Lower degrees come first.
struct Modes {
  int degree = 0;
  Eigen::VectorXd all = Eigen::VectorXd::Zero(count(kMostDegree));

  static constexpr Index count(Index degree) { return (degree + 1) * (degree + 2) * (degree + 3) / 6; }
  static constexpr Index place(Index i, Index j, Index k) {
    return count(i + j + k - 1) + (j + k) * (j + k + 1) / 2 + k;
  }

  auto values() { return all.head(count(degree)); }
  auto values() const { return all.head(count(degree)); }
  double norm() const { return values().norm(); }

  void set_zero(int new_degree) {
    degree = new_degree;
    values().setZero();
  }

  void assign(const Modes& other) {
    degree = other.degree;
    values() = other.values();
  }

  /// Of the two highest degrees, which tells what the next would hold.
  double norm_of_top() const { return values().tail(count(degree) - count(degree - 2)).norm(); }

  void taper() { values().tail(count(degree) - count(degree - 2)) *= kShareOfTop; }

  /// The least degree beyond which the norm is below this. A `smoothed` norm is that of the diffusion tensor
  /// that the modes give to others, where the degree n counts with 2/n.
  int degree_for(double tolerance, bool smoothed = false) const {
    double dropped = 0;
    for (int n = degree; n > 0; --n) {
      dropped += square_of(n, smoothed);
      if (dropped > tolerance * tolerance) return n;
    }
    return 0;
  }

  /// With the odd degrees weighed by a share.
  double smoothed_norm(double of_odd = 1) const {
    double sum = 0;
    for (int n = 0; n <= degree; ++n) sum += (n % 2 == 0 ? 1 : of_odd * of_odd) * square_of(n, true);
    return std::sqrt(sum);
  }

 private:
  double square_of(int n, bool smoothed) const {
    return all.segment(count(n - 1), count(n) - count(n - 1)).squaredNorm() *
           (smoothed && n > 2 ? 4. / (n * n) : 1);
  }
};

/// Points at equal distances.
struct EvenPoints {
  double first, step;
  Index count;

  double operator[](Index k) const { return first + step * static_cast<double>(k); }
  Pack<double> from(Index k) const {
    return first + step * (lane_numbers<double>() + static_cast<double>(k));
  }
};

/// The functions g_n with Σ g_n zⁿ/√n! = exp(−width · c²/2 + √2 scale · cz + level · z²/2).
struct HermiteFamily {
  double width, scale, level;

  static HermiteFamily basis() { return smoothed(1); }
  static HermiteFamily duals() { return {2 * kHermiteScale * kHermiteScale - 1, kHermiteScale, -1}; }
  /// They span the same as the basis. Each has the integral √π of its square, where e_n times its dual has
  /// √π/s.
  static HermiteFamily orthogonal() { return {1, 1, -1}; }
  /// The basis, convolved with the Gaussian that turns e₀ into exp(−width · c²/2).
  static HermiteFamily smoothed(double width) {
    return {width, kHermiteScale * width, 2 * kHermiteScale * kHermiteScale * (1 - width) - 1};
  }

  /// Fibre n gets g_n.
  void sample(const EvenPoints& points, int degree, Fibres<double>& out) const {
    reshape(out, 1, points.count, degree + 1);
    for (Index k = 0; k < length(out); k += kLanes<double>)
      store(fibre(out, 0) + k, exp<double>(-width / 2 * points.from(k) * points.from(k)));
    std::fill(fibre(out, 0) + points.count, fibre(out, 0) + length(out), 0.0);
    for (int n = 1; n <= degree; ++n) {
      const double one_below = std::sqrt(2.0 / n) * scale, two_below = std::sqrt((n - 1.0) / n) * level;
      for (Index k = 0; k < length(out); k += kLanes<double>) {
        store(fibre(out, n) + k, one_below * points.from(k) * load(fibre(out, n - 1) + k) +
                                     two_below * load(fibre(out, std::max(n - 2, 0)) + k));
      }
    }
  }

  /// The same with their derivatives, from g_n' = scale √(2n) g_{n−1} − width · c g_n.
  template <std::size_t Orders>
  void sample(const EvenPoints& points, int degree, std::array<Fibres<double>, Orders>& out) const {
    sample(points, degree, out[0]);
    for (std::size_t order = 1; order < Orders; ++order) {
      const Fibres<double>& lower = out[order - 1];
      reshape(out[order], 1, points.count, degree + 1);
      for (int n = 0; n <= degree; ++n) {
        const double down = scale * std::sqrt(2.0 * n);
        for (Index k = 0; k < length(lower); k += kLanes<double>) {
          Pack<double> of_envelope = points.from(k) * load(fibre(lower, n) + k);
          if (order == 2) of_envelope += load(fibre(out[0], n) + k);
          store(fibre(out[order], n) + k,
                down * load(fibre(lower, std::max(n - 1, 0)) + k) - width * of_envelope);
        }
      }
    }
  }
};

/// An outer core as the matrix whose columns are its fibres.
inline SmallView<double> columns_of(const Fibres<double>& f) {
  return {fibre(f, 0), f.size(), f.count(), 1, stride(f)};
}

/// Goes between modes and a middle core, whose two bonds count the functions of the first and the last axis.
/// `middle` has those of the second, whose degree is taken.
class ModeCore {
 public:
  /// core(i, ·, k) = Σ_j middle_j modes(i, j, k)
  void expand(const Modes& modes, const Fibres<double>& middle, Fibres<double>& core) {
    const Index size = middle.count();
    reshape(core, size, middle.size(), size);
    set_zero(core);
    for (Index k = 0, left = size; left > 0; ++k, --left) {
      slice_.set_zero(left, left);
      for (Index j = 0; j < left; ++j) {
        for (Index i = 0; i + j < left; ++i) slice_(i, j) = modes.all[Modes::place(i, j, k)];
      }
      combine(by_fibre(middle).middle_columns(0, left), slice_.transposed(),
              by_fibre(core).middle_columns(size * k, left), Update::assign);
    }
  }

  /// modes(i, j, k) += factor · ⟨middle_j, core(i, ·, k)⟩
  void collect(double factor, const Fibres<double>& core, const Fibres<double>& middle, Modes& modes) {
    const Index size = middle.count();
    for (Index k = 0, left = size; left > 0; ++k, --left) {
      gram(by_fibre(core).middle_columns(size * k, left), by_fibre(middle).middle_columns(0, left), slice_);
      for (Index j = 0; j < left; ++j) {
        for (Index i = 0; i + j < left; ++i) modes.all[Modes::place(i, j, k)] += factor * slice_(i, j);
      }
    }
  }

 private:
  SmallMatrix<double> slice_;
};

/// out += factor · ∂/∂c of `in` along an axis, within their degree.
inline void add_derivative(double factor, int axis, const Modes& in, Modes& out) {
  for (Index k = 0; k < in.degree; ++k) {
    for (Index j = 0; j + k < in.degree; ++j) {
      for (Index i = 0; i + j + k < in.degree; ++i) {
        std::array<Index, 3> n{i, j, k};
        const double weight = factor * std::sqrt(static_cast<double>(++n[axis]) / 2);
        const Index lower = Modes::place(i, j, k), upper = Modes::place(n[0], n[1], n[2]);
        out.all[lower] += weight * (2 * kHermiteScale - 1 / kHermiteScale) * in.all[upper];
        out.all[upper] -= weight / kHermiteScale * in.all[lower];
      }
    }
  }
}

}  // namespace ttkin::detail
