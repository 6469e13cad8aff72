#include "driver/running/plasma/time_features.hpp"

#include <set>

#include "driver/reading/text/text_file.hpp"

namespace driver {
namespace {

/// Halves the spans of time in which a formula's bounds show a change. The spans are [k, k + 1] 2^j whatever
/// the run's own, so the times are too.
class FeatureSearch {
 public:
  FeatureSearch(const Formula& formula, const Region& region, Changes Bounds::*kind, double step, long budget)
      : formula_(formula), region_(region), kind_(kind), step_(step), budget_(budget) {}

  /// It looks a few steps further, since a corner counts only beside another.
  void run(const RunSpan& span) {
    wanted_ = {span.start - 4 * step_, span.end + 4 * step_};
    search({0, std::exp2(std::min(std::ceil(std::log2(wanted_.high)), 1023.0))});
  }

  /// Where the budget ran out.
  double given_up_at() const { return given_up_at_; }

  /// A lone corner, as at the end of a ramp, hides nothing.
  std::vector<double> times() const {
    std::vector<double> kept;
    for (std::size_t i = 0; i < marks_.size(); ++i) {
      const double time = marks_[i].time;
      const bool has_neighbour = (i > 0 && time - marks_[i - 1].time < 2 * step_) ||
                                 (i + 1 < marks_.size() && marks_[i + 1].time - time < 2 * step_);
      if (!marks_[i].is_corner || has_neighbour) kept.push_back(time);
    }
    return kept;
  }

 private:
  struct Mark {
    double time;
    bool is_corner;
  };

  /// Times closer than this part of the time are one.
  static constexpr double finest = 0x1p-30;

  Changes changes_in(const Interval& times) {
    --budget_;
    region_.t = times;
    return formula_.bounds(region_).*kind_;
  }

  static bool breaks(const Changes& changes) { return changes.jump || changes.corner; }

  void search(const Interval& times) {
    if (!times.meets(wanted_)) return;
    if (budget_ <= 0) {
      given_up_at_ = std::min(given_up_at_, times.low);
      return;
    }
    const Changes changes = changes_in(times);
    const bool is_fast = changes.pace * step_ > 1 && changes.pace * times.width() > 0.125;
    if (!is_fast && !breaks(changes)) return;
    if (times.width() <= finest * std::max(times.low, finest * step_) + 1e-300) {
      if (breaks(changes)) pin_down(times, !changes.jump);
      return;
    }
    search({times.low, times.middle()});
    // In a long span the bounds are too wide to go by. An endless pace is a pole, where no step should end.
    if (is_fast && times.width() <= 2 * step_ && std::isfinite(changes.pace))
      marks_.push_back({times.middle(), false});
    search({times.middle(), times.high});
  }

  /// To two neighbouring numbers, of which the one with fewer digits is what the user wrote.
  void pin_down(Interval times, bool is_corner) {
    const auto shows = [&](const Interval& part) {
      const Changes changes = changes_in(part);
      return is_corner ? changes.corner : changes.jump;
    };
    while (times.low > 0 && times.low < times.middle() && times.middle() < times.high) {
      const Interval early{times.low, times.middle()}, late{times.middle(), times.high};
      if (shows(early)) {
        times = early;
      } else if (shows(late)) {
        times = late;
      } else {
        return;
      }
    }
    const bool repeats = !marks_.empty() && times.high - marks_.back().time < finest * 0x1p-10 * times.high;
    if (repeats) marks_.back().is_corner = marks_.back().is_corner && is_corner;
    const bool takes_low = format_number(times.low).size() < format_number(times.high).size();
    if (!repeats) marks_.push_back({takes_low ? times.low : times.high, is_corner});
  }

  const Formula& formula_;
  Region region_;
  Changes Bounds::*kind_;
  double step_;
  long budget_;
  Interval wanted_;
  double given_up_at_ = HUGE_VAL;
  std::vector<Mark> marks_;
};

/// Bounds that one search may ask for: a few seconds, or 60,000 jumps.
constexpr long shared_budget = 4000000;
constexpr long budget_of_a_cell = 4000;
constexpr ttkin::Index most_cells_tried = 64;

/// A feature that travels meets each cell at another time, and steps cannot end on them all.
std::optional<std::string> travelling_pulse(const PlacedFormula& placed, const ttkin::SpaceGrid& space,
                                            const RunSpan& span, double step) {
  const CellsOf cells(placed, space);
  for (ttkin::Index i = 0; i < std::min(cells.size(), most_cells_tried); ++i) {
    // Multiples of the golden ratio spread over rows and columns alike.
    const double share = std::fmod(0.6180339887498949 * static_cast<double>(i), 1.0);
    const Variables at =
        centre_of(cells[cells.size() <= most_cells_tried
                            ? i
                            : static_cast<ttkin::Index>(share * static_cast<double>(cells.size()))]);
    Region region = placed.region;
    for (std::size_t d = 0; d < 3; ++d) region[d] = {at[d], at[d]};
    // An argument that changes by one in an eighth of a step makes a pulse about a step long.
    FeatureSearch search(*placed.formula, region, &Bounds::travelling, step / 8, budget_of_a_cell);
    search.run(span);
    const std::vector<double> times = search.times();
    for (std::size_t k = 1; k < times.size(); ++k) {
      if (times[k] - times[k - 1] >= step || times[k] < span.start || times[k] > span.end) continue;
      Variables when = at;
      when.t = times[k];
      return placed.formula->remark(
          ttkin::detail::text("changes within less than a step of ", step, placed.formula->point(when),
                              ", and at other times in other cells, so steps may miss it; give a dt of ",
                              (times[k] - times[k - 1]) / 4, " or less"));
    }
  }
  return std::nullopt;
}

}  // namespace

TimeFeatures time_features(const std::vector<PlacedFormula>& formulas, const ttkin::SpaceGrid& space,
                           const RunSpan& span, double step) {
  std::set<double> ends;
  TimeFeatures features;
  for (const PlacedFormula& placed : formulas) {
    const Formula& formula = *placed.formula;
    if (placed.role == PlacedFormula::Role::start || !formula.uses(Variable::t)) continue;
    FeatureSearch search(formula, placed.region, &Bounds::everywhere, step, shared_budget);
    search.run(span);
    for (const double time : search.times()) ends.insert(time);
    if (search.given_up_at() < span.end) {
      features.warnings.push_back(formula.remark(ttkin::detail::text(
          "has more jumps and pulses than can be listed, so steps may miss those after t = ",
          search.given_up_at(), "; give its mean over many pulses, or a dt well below their length")));
    } else if (const auto warning =
                   formula.uses_gas() ? std::nullopt : travelling_pulse(placed, space, span, step)) {
      features.warnings.push_back(*warning);
    }
  }
  // Two formulas may round one time differently.
  for (const double time : ends) {
    if (features.step_ends.empty() || time - features.step_ends.back() > 4e-15 * time)
      features.step_ends.push_back(time);
  }
  return features;
}

}  // namespace driver
