#pragma once

#include <ttkin/integrators/five_substeps.hpp>
#include <ttkin/integrators/options.hpp>
#include <ttkin/integrators/rank_control.hpp>
#include <ttkin/linalg/block_tridiagonal.hpp>
#include <ttkin/tt/train_operator.hpp>

namespace ttkin::detail {

/// I − τJ for a J whose coefficients are trains, projected onto the bases of a left-to-right sweep. It takes
/// the place of ProjectedOperator: each equation is block tridiagonal, with blocks of size r₁, r₁r₂ and r₂.
template <class T>
class ProjectedBlocks {
 public:
  void start(const TrainOperator<T>& j, T tau, const Fibres<T>& q2, const Fibres<T>& q3) {
    j_ = &j;
    tau_ = tau;
    terms_ = tau > 0 ? j.size() : 0;
    sides_.resize(std::max(terms_, sides_.size()));
    for (std::size_t t = 0; t < terms_; ++t) {
      auto& [left, right] = sides_[t];
      left[0].set_identity(1);
      right[2].set_identity(1);
      contraction_.extend(Contraction::right, right[2], q3, j.core(t, 2), q3, right[1]);
      contraction_.extend(Contraction::right, right[1], q2, j.core(t, 1), q2, right[0]);
    }
  }

  void solve_core1(Fibres<T>& k) { solve(0, k); }
  void fix_core1(const Fibres<T>& p1) { fix(0, p1); }
  SmallView<T> rotation_of_core3() const { return {}; }
  void solve_core2(Fibres<T>& k) { solve(1, k); }
  void fix_core2(const Fibres<T>& p2) { fix(1, p2); }
  void solve_core3(Fibres<T>& k) { solve(2, k); }

 private:
  using Contraction = OperatorContraction<T>;

  /// A term, contracted with the bases before and after each core.
  struct Sides {
    std::array<SmallMatrix<T>, 3> left, right;
  };

  void fix(int d, const Fibres<T>& p) {
    for (std::size_t t = 0; t < terms_; ++t)
      contraction_.extend(Contraction::left, sides_[t].left[d], p, j_->core(t, d), p, sides_[t].left[d + 1]);
  }

  void solve(int d, Fibres<T>& k) {
    if (terms_ == 0) return;
    for (int o = 0; o < 3; ++o) {
      reshape(bands_[d][o], k.left() * k.left(), k.size(), k.right() * k.right());
      assemble(d, o, bands_[d][o]);
    }
    solvers_[d].solve(1, -tau_, bands_[d], k);
  }

  /// band = Σ left · core · right. The terms' left matrices stand side by side, so that the band is written
  /// once, and a few of its columns are made at a time, so that what passes between stays in the cache.
  void assemble(int d, int o, Fibres<T>& band) {
    Index width = 0;
    for (std::size_t t = 0; t < terms_; ++t)
      width += j_->core(t, d).has_band[o] ? sides_[t].left[d].cols() : 0;
    if (width == 0) return set_zero(band);
    lefts_.resize(band.left(), width);
    for (Index first = 0; first < band.right(); first += kColumnsAtOnce) {
      const Index count = std::min(kColumnsAtOnce, band.right() - first);
      reshape(half_[d], width, band.size(), count);
      Index at = 0;
      for (std::size_t t = 0; t < terms_; ++t) {
        if (!j_->core(t, d).has_band[o]) continue;
        const SmallMatrix<T>& left = sides_[t].left[d];
        const SmallMatrix<T>& right = sides_[t].right[d];
        if (first == 0) std::copy_n(&left(0, 0), left.rows() * left.cols(), &lefts_(0, at));
        combine(by_right(j_->core(t, d).bands[o]), right.transposed().block(0, first, right.cols(), count),
                by_right(half_[d]).middle_segments(at, left.cols()), Update::assign);
        at += left.cols();
      }
      combine(by_left(std::as_const(half_[d])), lefts_.transposed(),
              by_left(band).middle_segments(first, count), Update::assign);
    }
  }

  static constexpr Index kColumnsAtOnce = 5;

  const TrainOperator<T>* j_ = nullptr;
  T tau_ = 0;
  std::size_t terms_ = 0;
  std::vector<Sides> sides_;  // never shrinks, so that they keep their memory
  Contraction contraction_;
  SmallMatrix<T> lefts_;
  std::array<Fibres<T>, 3> half_;
  std::array<BlockBands<T>, 3> bands_;
  std::array<BlockThomas<T>, 3> solvers_;
};

/// Sweep, for such a J.
template <class T>
class BlockSweep {
 public:
  bool run(const TensorTrain<T>& f, const TermList<T>& k, const TrainOperator<T>& j, T tau,
           const StepOptions& options, TensorTrain<T>& next, Signal signal = {}) {
    const auto attempt = [&](const TensorTrain<T>& basis, TensorTrain<T>& out) {
      substeps_.run(basis, k, j, tau, out);
    };
    if (options.rank_tolerance > 0)
      return ranks_.step(f, {options.rank_tolerance, options.max_ranks}, signal, next, attempt);
    attempt(f, next);
    return true;
  }

 private:
  FiveSubsteps<T, ProjectedBlocks<T>> substeps_;
  RankControl<T> ranks_;
};

}  // namespace ttkin::detail
