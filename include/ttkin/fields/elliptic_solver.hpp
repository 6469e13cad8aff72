#pragma once

#include <ttkin/fields/cell_ring.hpp>
#include <ttkin/fields/elliptic_operator.hpp>
#include <ttkin/fields/grid_modes.hpp>

namespace ttkin::detail {

/// Solves A x = b for an EllipticOperator: directly along a line, and otherwise by conjugate gradients with
/// exact sums. Their preconditioner is (−Δ + c)⁻¹ between two factors that give it the inverse of A's
/// diagonal. Each solve starts from zero, so the result follows from A and b alone. It owns its workspace.
class EllipticSolver {
 public:
  explicit EllipticSolver(const Partition& partition)
      : partition_(partition),
        lines_(partition.space(), partition.processes()),
        modes_(partition.space()),
        values_(partition.owned()),
        inverses_(partition.owned()) {
    for (SlotValues* vector : {&scale_, &smoothed_, &direction_, &image_}) vector->setZero(partition.slots());
  }

  /// If constants solve A x = 0, b must sum to zero, and x has any mean. It spoils b, and fills the halo of
  /// x. Collective.
  void solve(EllipticOperator& a, SlotValues& b, SlotValues& x, double tolerance) {
    x.setZero(partition_.slots());
    if (a.axes().size() > 1) {
      iterate(a, b, x, tolerance);
    } else if (!a.axes().empty()) {
      solve_line(a, a.axes()[0], b, x);
    } else if (a.screening[0] > 0) {
      x[0] = b[0] / a.screening[0];
    }
    a.fill_halo(x);
  }

 private:
  /// Each side has one cell beside it.
  void solve_line(const EllipticOperator& a, int d, const SlotValues& b, SlotValues& x) {
    for (Index slot = 0; slot < partition_.owned(); ++slot) {
      values_[slot] = {a.screening[slot], a.coupling(slot, d, 1)};
      for (const int direction : {-1, 1}) {
        if (partition_.neighbour(slot, d, direction) != Partition::kBeyond) continue;
        const double to_side = a.coupling(slot, d, direction);
        values_[slot] +=
            Amplitude(to_side * (1 - a.sides[2 * d + (direction > 0)].follows), direction > 0 ? -to_side : 0);
      }
    }
    const Index cells = partition_.space().axis(d).cells;
    lines_.visit(values_, d, [&](const Amplitude* line, Index stride, const auto& /*at*/) {
      for (std::vector<double>* vector : {&ring_.w, &ring_.c, &ring_.b}) vector->resize(cells);
      for (Index j = 0; j < cells; ++j) {
        ring_.w[j] = line[j * stride].real();
        ring_.c[j] = line[j * stride].imag();
      }
    });
    for (Index slot = 0; slot < partition_.owned(); ++slot) values_[slot] = b[slot];
    lines_.visit(values_, d, [&](Amplitude* line, Index stride, const auto& /*at*/) {
      for (Index j = 0; j < cells; ++j) ring_.b[j] = line[j * stride].real();
      ring_.solve();
      for (Index j = 0; j < cells; ++j) line[j * stride] = ring_.b[j];
    });
    for (Index slot = 0; slot < partition_.owned(); ++slot) x[slot] = values_[slot].real();
  }

  void iterate(EllipticOperator& a, SlotValues& residual, SlotValues& x, double tolerance) {
    const bool is_singular = prepare(a);
    Index most = 200;
    for (const int d : a.axes()) most += 20 * partition_.space().axis(d).cells;
    double first = 0, size = 0;
    for (Index round = 0; round < most; ++round) {
      if (is_singular) {  // rounding leaves a part that no x can match
        const double mean = mean_over_cells(partition_, [&](Index slot) { return residual[slot]; });
        for (Index slot = 0; slot < partition_.owned(); ++slot) residual[slot] -= mean;
      }
      precondition(residual);
      const double before = std::exchange(size, dot(residual, smoothed_));
      if (round == 0) first = size;
      if (size <= tolerance * tolerance * first) return;
      if (!std::isfinite(size)) break;
      for (Index slot = 0; slot < partition_.owned(); ++slot)
        direction_[slot] = smoothed_[slot] + (round == 0 ? 0 : size / before * direction_[slot]);
      a.apply(direction_, image_);
      const double length = size / dot(direction_, image_);
      for (Index slot = 0; slot < partition_.owned(); ++slot) {
        x[slot] += length * direction_[slot];
        residual[slot] -= length * image_[slot];
      }
    }
    fail<NumericalError>(
        "the iteration for the potential does not converge, and leaves ", std::sqrt(size / first),
        " of its residual; give the density a smoother edge, or cells that are nearer to cubes");
  }

  /// Returns whether constants solve A x = 0.
  bool prepare(const EllipticOperator& a) {
    std::array<double, 2> most{-std::numeric_limits<double>::infinity(), 0};
    for (Index slot = 0; slot < partition_.owned(); ++slot)
      most = {std::max(most[0], -a.screening[slot] / a.permittivity[slot]),
              std::max(most[1], a.screening[slot])};
    communicator(partition_.processes()).maximum(most.data(), 2);
    double shift = -most[0], laplacian = 0, longest = 0;
    bool is_singular = most[1] == 0;
    for (const int d : a.axes()) {
      const SpaceAxis& axis = partition_.space().axis(d);
      const auto is_held = [&](int side) {
        return a.sides[2 * d + side].conducts && a.sides[2 * d + side].follows < 1;
      };
      is_singular = is_singular && !is_held(0) && !is_held(1);
      is_even_[d] = !a.sides[2 * d].conducts || !a.sides[2 * d + 1].conducts;
      laplacian += 2 / std::pow(axis.spacing(), 2);
      longest = std::max(longest, axis.max - axis.min);
    }
    shift += 2 / (longest * longest);  // for the constant mode, which the factors make another
    for (Index slot = 0; slot < partition_.owned(); ++slot) {
      double eigenvalue = shift;
      for (const int d : a.axes()) {
        const double half_turns = modes_.half_turns(d, lines_.block().coordinates(slot)[d], is_even_[d]);
        eigenvalue += std::pow(2 * std::sin(static_cast<double>(EIGEN_PI) / 2 * half_turns) /
                                   partition_.space().axis(d).spacing(),
                               2);
      }
      inverses_[slot] = 1 / eigenvalue;
      scale_[slot] = std::sqrt((laplacian + shift) / (a.permittivity[slot] * laplacian + a.screening[slot]));
    }
    return is_singular;
  }

  void precondition(const SlotValues& residual) {
    for (Index slot = 0; slot < partition_.owned(); ++slot) values_[slot] = scale_[slot] * residual[slot];
    modes_.filter(lines_, values_, is_even_, inverses_);
    for (Index slot = 0; slot < partition_.owned(); ++slot)
      smoothed_[slot] = scale_[slot] * values_[slot].real();
  }

  double dot(const SlotValues& u, const SlotValues& v) const {
    return mean_over_cells(partition_, [&](Index slot) { return u[slot] * v[slot]; });
  }

  const Partition& partition_;
  Lines lines_;
  GridModes modes_;
  GridModes::Evenness is_even_{};
  CellRing ring_;
  std::vector<Amplitude> values_;
  std::vector<double> inverses_;
  SlotValues scale_, smoothed_, direction_, image_;
};

}  // namespace ttkin::detail
