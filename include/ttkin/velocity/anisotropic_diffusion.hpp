#pragma once

#include <ttkin/integrators/block_sweep.hpp>
#include <ttkin/integrators/stepper.hpp>
#include <ttkin/tt/term_sum.hpp>
#include <ttkin/velocity/flux_terms.hpp>

namespace ttkin {
namespace detail {

/// Calls body(i, j, k, entries of D) at every velocity, with memory for one plane.
template <class T, class Body>
void for_each_matrix(const DiffusionTensor<T>& d, const Sizes& n, const Body& body) {
  std::array<Fibres<T>, 6> planes;
  Fibres<T> slice;
  for (Fibres<T>& plane : planes) reshape(plane, 1, n[0], n[1]);
  for (Index k = 0; k < n[2]; ++k) {
    for (int e = 0; e < 6; ++e) {
      const Core<T>& third = d[e].core(2);
      if (third.count() == 0) continue;
      multiply_right(d[e].core(1), {fibre(third, 0) + k, third.left(), 1, stride(third), 1}, slice);
      multiply_right(d[e].core(0), {fibre(slice, 0), slice.left(), n[1], stride(slice), 1}, planes[e]);
    }
    for (Index j = 0; j < n[1]; ++j) {
      for (Index i = 0; i < n[0]; ++i) {
        Eigen::Array<double, 6, 1> entries;
        for (int e = 0; e < 6; ++e) entries[e] = fibre(planes[e], j)[i];
        body(i, j, k, entries);
      }
    }
  }
}

/// To within √ε of D's largest entry, since rounding a train disturbs its zeros.
template <class T>
void require_semi_definite(const DiffusionTensor<T>& d, const VelocityGrid& grid) {
  double largest = 0;
  for_each_matrix(d, grid.sizes(), [&](Index, Index, Index, const auto& e) {
    largest = std::max(largest, e.abs().maxCoeff());
  });
  if (largest == 0) return;
  for_each_matrix(d, grid.sizes(), [&](Index i, Index j, Index k, const auto& entries) {
    Eigen::Array<double, 6, 1> e = entries / largest;
    e.head<3>() += std::sqrt(std::numeric_limits<T>::epsilon());
    const double second = e[1] - e[3] * e[3] / e[0];  // the pivots of Cholesky's method
    const double mixed = e[5] - e[3] * e[4] / e[0];
    if (e[0] > 0 && second > 0 && e[2] - e[4] * e[4] / e[0] - mixed * mixed / second > 0) return;
    fail<InvalidInput>("the diffusion tensor is not positive semi-definite at v = (", grid.axis(0).point(i),
                       ", ", grid.axis(1).point(j), ", ", grid.axis(2).point(k),
                       "), where its entries 11, 22, 33, 12, 13, 23 are ", entries.transpose(),
                       "; give one with no negative eigenvalue");
  });
}

}  // namespace detail

/// Steps one train through ∂ₜf = (explicit terms) + ∇·(D(v)∇f), with no flux out of the box. A step is the
/// five substeps, costs O(r⁶N), and is stable for any τ. It owns its workspace, so keep one for each thread.
template <class T = double>
class AnisotropicDiffusion {
 public:
  /// D is checked at every velocity, in O(N³) time.
  AnisotropicDiffusion(const VelocityGrid& grid, const DiffusionTensor<T>& d, const StepOptions& options = {})
      : sizes_(grid.sizes()), options_(options) {
    detail::require(options.implicit == Implicit::projected,
                    "anisotropic diffusion cannot be taken core by core, as ", to_string(options.implicit),
                    " would; use Implicit::projected");
    detail::require_rank_tolerance(options.rank_tolerance);
    detail::require_ranks(options.max_ranks);
    detail::require(*std::min_element(sizes_.begin(), sizes_.end()) > 1,
                    "a velocity axis has one point; give two or more for anisotropic diffusion");
    for (const TensorTrain<T>& entry : d) {
      if (entry.core(1).count() == 0) continue;
      detail::require_shape(entry, sizes_);
      detail::require_finite_entries(entry);
    }
    detail::require_semi_definite(d, grid);
    detail::add_diffusion<T>(1, d, detail::plain_fluxes<T>(grid), j_);
  }

  /// Solves next − τ ∇·(D∇next) = k on the trains near f, as Stepper::step does.
  StepReport step(const TensorTrain<T>& f, const TermSum<T>& k, double tau, TensorTrain<T>& next) {
    detail::require_shape(f, sizes_);
    detail::require_attainable(f.ranks(), sizes_);
    detail::require_non_negative("tau", tau);
    detail::term_list(k).require_sizes(sizes_);
    const detail::FlushSubnormals flush;
    basis_ = f;
    mover_.move_centre(basis_, 0);
    const bool met = sweep_.run(basis_, detail::term_list(k), j_, static_cast<T>(tau), options_, result_);
    mover_.move_centre(result_, 0);
    if (!detail::all_finite(result_.core(0)))
      detail::fail<NumericalError>("a step gave NaN or infinite values; check its terms");
    std::swap(result_, next);
    return {!met};
  }

  /// A backward Euler step without explicit terms.
  StepReport relax(TensorTrain<T>& f, double tau) {
    alone_.clear();
    alone_.add(f);
    return step(f, alone_, tau, f);
  }

 private:
  Sizes sizes_;
  StepOptions options_;
  detail::TrainOperator<T> j_;
  detail::BlockSweep<T> sweep_;
  detail::Orthogonalizer<T> mover_;
  TensorTrain<T> basis_, result_;
  TermSum<T> alone_;
};

}  // namespace ttkin
