#include "driver/running/errors/estimation.hpp"

#include "driver/running/errors/differences.hpp"

// If an error goes as h^p, and a repeat has r times the h, the two differ by |r^p − 1| times the run's error.
//
// The errors of the box, the rank and often the points fall too steeply for any p, so a coarser repeat would
// tell nothing of them. Those repeats are finer, and are made cheap by comparing them on half the cells or,
// in one cell, at twice the step.

namespace driver {
namespace {

double error_per_difference(double ratio, double order) { return 1 / std::abs(std::pow(ratio, order) - 1); }

/// From the differences of a run from two coarser ones. No stencil has over 7. Shocks have about 1, but
/// the ripples of two grids do not cancel, which makes any order seem lower.
double observed_order(double near_ratio, double near, double far_ratio, double far) {
  double low = 1.25, high = 7;
  for (int halving = 0; halving < 20; ++halving) {
    const double order = (low + high) / 2;
    const bool is_steeper =
        far * error_per_difference(far_ratio, order) > near * error_per_difference(near_ratio, order);
    (is_steeper ? low : high) = order;
  }
  return low;
}

/// Of the cells' size, as a mean over the axes that differ.
double coarsening(const ttkin::SpaceGrid& fine, const ttkin::SpaceGrid& coarse) {
  int axes = 0;
  for (int d = 0; d < fine.dimensions(); ++d) axes += fine.axis(d).cells != coarse.axis(d).cells ? 1 : 0;
  return std::pow(static_cast<double>(fine.cell_count()) / static_cast<double>(coarse.cell_count()),
                  1.0 / axes);
}

class Estimation {
 public:
  Estimation(const PlasmaCase& given, const Plasma& run, const Repeats& repeats)
      : given_(given), run_(run), repeats_(repeats), reference_(repeats.original()) {
    for (const Difference& quantity : between(reference_, reference_))
      estimate.quantities.push_back({quantity.name, quantity.is_history, quantity.scale});

    if (run.space().cell_count() > 1) vary_cells();
    if (run.steps() > 0) vary_step();
    // Without a coarser reference, a finer or wider grid has little room in the step's stability.
    const double factor = coarser_.cells < 1 || coarser_.step > 1 ? 1.5 : 1.2;
    Change finer = coarser_, wider = coarser_, higher = coarser_;
    finer.points = factor;
    wider.box = std::min(factor, 1.3);
    higher.has_higher_rank = true;
    vary(by_points, finer, error_per_difference(1 / factor, factor < 1.5 ? 3 : 2));
    vary(by_box, wider, 1);
    vary(by_rank, higher, 1.5);
  }

  ErrorEstimate estimate;

 private:
  std::vector<Difference> between(const Answer& a, const Answer& b) const {
    return run_.processes().rank() == 0 ? differences(a, b, given_) : std::vector<Difference>{};
  }

  std::optional<Answer> attempt(const Change& change) try {
    return repeats_.run(change);
  } catch (const ttkin::NumericalError& error) {
    failure_ = error.what();
    return std::nullopt;
  } catch (const ttkin::InvalidInput& error) {
    failure_ = error.what();
    return std::nullopt;
  }

  void give_up(Cause cause, const std::string& reason) {
    for (QuantityErrors& quantity : estimate.quantities) quantity.errors[cause] = NAN;
    estimate.remarks.push_back(
        ttkin::detail::text("the error of the ", cause_names[cause], " is not known, since ", reason));
  }

  void enter(Cause cause, const Answer& reference, const std::optional<Answer>& answer,
             double per_difference) {
    if (!answer) return give_up(cause, "its repeat failed: " + failure_);
    const std::vector<Difference> found = between(reference, *answer);
    for (std::size_t i = 0; i < found.size(); ++i)
      estimate.quantities[i].errors[cause] = per_difference * found[i].relative;
  }

  /// A grid that fails at the reference's step is compared at a shorter one.
  void vary(Cause cause, Change change, double per_difference) {
    if (const std::optional<Answer> answer = attempt(change))
      return enter(cause, reference_, answer, per_difference);
    Change unchanged = coarser_;
    change.step = unchanged.step = 0.6 * coarser_.step;
    const std::optional<Answer> answer = attempt(change);
    const std::optional<Answer> reference = answer ? attempt(unchanged) : std::nullopt;
    enter(cause, reference.value_or(reference_), reference ? answer : std::nullopt, per_difference);
  }

  /// Returns the repeat, unless it failed or its own limits undid the change.
  std::optional<Answer> repeat_with_step(double factor) {
    Change change = coarser_;
    change.step = factor;
    std::optional<Answer> answer = attempt(change);
    const double ratio =
        answer ? static_cast<double>(reference_.steps) / static_cast<double>(answer->steps) : 1;
    if (answer && std::log(ratio) / std::log(factor) < 0.5) {
      failure_ = "its steps could not be changed";
      answer.reset();
    }
    enter(by_step, reference_, answer,
          error_per_difference(ratio, ttkin::detail::engine_of(run_).problem().method.plan.order));
    return answer;
  }

  /// An automatic step is a fifth below its stability limit. That of one cell may have no such limit.
  void vary_step() {
    constexpr std::int64_t least_steps = 16;
    const bool is_free = run_.space().cell_count() == 1 && run_.step_counts().by_dt + 1 >= run_.steps();
    const std::size_t remarks = estimate.remarks.size();
    const std::optional<Answer> longer =
        run_.steps() < least_steps ? std::nullopt : repeat_with_step(is_free ? 2 : 1.2);
    if (!longer) {
      estimate.remarks.resize(remarks);
      repeat_with_step(2. / 3);
    } else if (is_free) {
      coarser_.step = 2;
      reference_ = *longer;
    }
  }

  void vary_cells() {
    long fewest = 0;
    for (std::size_t d = 0; d < given_.axes.size(); ++d) {
      const long cells = given_.axes[d].cells.value;
      if (cells >= least_cells_to_vary) {
        fewest = fewest == 0 ? cells : std::min(fewest, cells);
      } else if (cells > 1) {
        estimate.remarks.push_back(ttkin::detail::text("the estimate leaves out the cells along ", "xyz"[d],
                                                       "; give ", least_cells_to_vary, " or more"));
      }
    }
    if (fewest == 0) return give_up(by_cells, "no axis has enough of them");
    const std::optional<Answer> half = attempt({0.5});
    std::optional<Answer> near = attempt({fewest >= 48 ? 0.25 : 0.75});
    std::optional<Answer> far = half;
    if (half) {
      coarser_.cells = 0.5;
      reference_ = *half;
    }
    if (!near || (far && fewest >= 48)) std::swap(near, far);
    if (!near) return give_up(by_cells, "its repeats failed: " + failure_);
    if (far && half_has_other_stencil()) far = std::exchange(near, attempt({fewest >= 14 ? 7. / 8 : 7. / 6}));
    if (!near) std::swap(near, far);
    enter_cells(*near, far, half);
  }

  /// A periodic axis of few cells has an exact stencil, which tells nothing of the run's order.
  bool half_has_other_stencil() const {
    const auto becomes_whole = [&](int d) {
      return !ttkin::detail::WideStencil::is_whole(run_.space().axis(d)) &&
             ttkin::detail::WideStencil::is_whole(reference_.space.axis(d));
    };
    return ttkin::detail::engine_of(run_).problem().method.transport == ttkin::Transport::hybrid &&
           (becomes_whole(0) || becomes_whole(1) || becomes_whole(2));
  }

  /// With one repeat alone, it assumes the first order. No order gives more than the difference from half the
  /// cells.
  void enter_cells(const Answer& near, const std::optional<Answer>& far, const std::optional<Answer>& half) {
    const double near_ratio = coarsening(run_.space(), near.space);
    const std::vector<Difference> to_near = between(repeats_.original(), near);
    const std::vector<Difference> to_far = far ? between(repeats_.original(), *far) : to_near;
    const std::vector<Difference> to_half = half ? between(repeats_.original(), *half) : to_near;
    for (std::size_t i = 0; i < to_near.size(); ++i) {
      const double order = far ? observed_order(near_ratio, to_near[i].relative,
                                                coarsening(run_.space(), far->space), to_far[i].relative)
                               : 1;
      const double error = to_near[i].relative * error_per_difference(near_ratio, order);
      estimate.quantities[i].errors[by_cells] = half ? std::min(error, to_half[i].relative) : error;
    }
  }

  const PlasmaCase& given_;
  const Plasma& run_;
  const Repeats& repeats_;
  /// What the other repeats are compared with, and how it differs from the run.
  Answer reference_;
  Change coarser_;
  std::string failure_;
};

}  // namespace

ErrorEstimate estimate_errors(const PlasmaCase& given, Settings& settings, const Plasma& run,
                              const Report& report, const Repeating& repeating) {
  const Repeats repeats(given, settings, run, report, repeating);
  ErrorEstimate estimate = Estimation(given, run, repeats).estimate;
  if (repeating.start_from && run.space().cell_count() > 1) {
    estimate.remarks.emplace_back(
        "the error of the cells may be too high, since it includes that of moving the stored state to fewer "
        "cells");
  }
  return estimate;
}

}  // namespace driver
