#include "driver/running/plasma/resolution.hpp"

#include <iomanip>
#include <queue>

#include "driver/reading/text/text_file.hpp"

namespace driver {
namespace {

/// The cells' errors cancel for what is smooth: with 8 cells to a wavelength, they are 2.5% of a sine in
/// size, and nothing in sum. A smaller sum counts only if curvature does not explain it.
constexpr double most_gross_error = 0.1, most_net_error = 0.03, most_rough_error = 0.01;

/// The mean of a formula in each cell. No fixed set of points would find a thin peak, so the pieces in which
/// the formula's bounds leave the most room are halved first.
class CellMeans {
 public:
  CellMeans(const PlacedFormula& placed, const CellsOf& cells, double time)
      : centres(cells.size()),
        means(cells.size()),
        smooth_means(cells.size()),
        placed_(placed),
        axes_(cells.axes()) {
    const std::size_t most_halvings = 2000 + std::min<std::size_t>(means.size() / 2, 10000);
    for (ttkin::Index cell = 0; cell < cells.size(); ++cell) {
      Region region = cells[cell];
      region.t = {time, time};
      centres[cell] = value_at(centre_of(region));
      smooth_means[cell] = (4 * mean_of_points(region, 0.25) - centres[cell]) / 3;
      add({cell, {region.x, region.y, region.z}, 1}, region);
    }
    double total = 0;
    for (const double mean : means) total += std::abs(mean);
    // A piece may be left once it could hide no more than its part of a tenth of the allowed error.
    const auto matters = [&](const Piece& piece) {
      return piece.room * static_cast<double>(pieces_.size()) > 0.1 * most_rough_error * total;
    };
    for (std::size_t i = 0; i < most_halvings && !pieces_.empty() && matters(pieces_.top()); ++i) halve(time);
  }

  std::vector<double> centres, means;
  /// Of the parabola through the centre and the points a quarter of a cell from it.
  std::vector<double> smooth_means;

 private:
  struct Piece {
    ttkin::Index cell;
    std::array<Interval, 3> box;
    double share;  // of its cell
    double mean = 0;
    double room = 0;  // its share times the width of the formula's bounds

    bool operator<(const Piece& other) const { return room < other.room; }
  };

  /// No cell is refused for a pole that its centre does not meet.
  double value_at(const Variables& at) const {
    const double value =
        placed_.formula->unchecked(at) * (placed_.density ? placed_.density->unchecked(at) : 1);
    return std::isfinite(value) ? value : 0;
  }

  /// Without the faces, so that a jump on one takes no halvings.
  double range_in(Region region) const {
    for (const int d : axes_) {
      const double rim = 1e-9 * region[d].width();
      region[d] = {region[d].low + rim, region[d].high - rim};
    }
    Interval value = placed_.formula->bounds(region).value;
    if (placed_.density) value = value * placed_.density->bounds(region).value;
    return std::isfinite(value.width()) ? value.width() : value.is_nan() ? 0 : 1e300;
  }

  /// Of two points along each axis, this part of the width from the centre.
  double mean_of_points(const Region& region, double offset) const {
    const unsigned count = 1U << axes_.size();
    double sum = 0;
    for (unsigned corner = 0; corner < count; ++corner) {
      Variables at = centre_of(region);
      for (std::size_t k = 0; k < axes_.size(); ++k)
        at[axes_[k]] += ((corner >> k & 1U) != 0 ? 1 : -1) * offset * region[axes_[k]].width();
      sum += value_at(at);
    }
    return sum / count;
  }

  void add(Piece piece, const Region& region) {
    piece.mean = mean_of_points(region, 1 / std::sqrt(12.0));  // Gauss's rule
    piece.room = piece.share * range_in(region);
    means[piece.cell] += piece.share * piece.mean;
    if (piece.room > 0 && piece.share > 1e-15) pieces_.push(piece);
  }

  static std::array<Region, 2> halves(const Region& region, int d) {
    std::array<Region, 2> both{region, region};
    both[0][d].high = both[1][d].low = region[d].middle();
    return both;
  }

  /// Across the axis that narrows the bounds most or, if none does much, the longest.
  int axis_to_cut(const Piece& piece, const Region& region) const {
    const auto length = [&](int d) { return region[d].width() / placed_.region[d].width(); };
    int best =
        *std::max_element(axes_.begin(), axes_.end(), [&](int a, int b) { return length(a) < length(b); });
    double least = 0.8 * piece.room;
    for (std::size_t k = 0; axes_.size() > 1 && k < axes_.size(); ++k) {
      const auto [lower, upper] = halves(region, axes_[k]);
      const double room = piece.share / 2 * (range_in(lower) + range_in(upper));
      if (room < least) std::tie(least, best) = std::pair{room, axes_[k]};
    }
    return best;
  }

  void halve(double time) {
    const Piece piece = pieces_.top();
    pieces_.pop();
    means[piece.cell] -= piece.share * piece.mean;
    const Region region{piece.box[0], piece.box[1], piece.box[2], {time, time}};
    for (const Region& half : halves(region, axis_to_cut(piece, region)))
      add({piece.cell, {half.x, half.y, half.z}, piece.share / 2}, half);
  }

  const PlacedFormula& placed_;
  std::vector<int> axes_;
  std::priority_queue<Piece> pieces_;
};

/// A large grid gets fewer of the times: those at which the formula can be largest.
std::vector<double> affordable(std::vector<double> times, const PlacedFormula& placed, ttkin::Index cells) {
  const auto size_at = [&](double time) {
    Region region = placed.region;
    region.t = {time, time};
    const Interval value = placed.formula->bounds(region).value;
    return value.is_nan() ? 0 : value.largest_size();
  };
  times.erase(std::unique(times.begin(), times.end()), times.end());
  std::stable_sort(times.begin(), times.end(), [&](double a, double b) { return size_at(a) > size_at(b); });
  times.resize(std::min<std::size_t>(times.size(), std::max<ttkin::Index>(2, 100000 / cells)));
  return times;
}

}  // namespace

std::optional<std::string> resolution_warning(const PlacedFormula& placed, const ttkin::SpaceGrid& space,
                                              const std::vector<double>& times) {
  const CellsOf cells(placed, space);
  if (placed.role == PlacedFormula::Role::drive || cells.axes().empty()) return std::nullopt;
  const Formula& formula = *placed.formula;
  const bool varies = placed.role == PlacedFormula::Role::supply &&
                      (formula.uses(Variable::t) || (placed.density && placed.density->uses(Variable::t)));
  double taken = 0, meant = 0, net = 0, gross = 0, rough = 0, worst = 0;
  Variables worst_place;
  for (const double time : varies ? affordable(times, placed, cells.size()) : std::vector<double>{0}) {
    const CellMeans found(placed, cells, time);
    for (ttkin::Index cell = 0; cell < cells.size(); ++cell) {
      const double error = found.centres[cell] - found.means[cell];
      taken += std::abs(found.centres[cell]);
      meant += std::abs(found.means[cell]);
      net += error;
      gross += std::abs(error);
      rough += std::abs(found.smooth_means[cell] - found.means[cell]);
      if (std::abs(error) <= worst) continue;
      worst = std::abs(error);
      worst_place = centre_of(cells[cell]);
      worst_place.t = time;
    }
  }
  const double total = std::max(taken, meant);
  const double allowed_net =
      (rough > most_rough_error / 2 * total ? most_rough_error : most_net_error) * total;
  if (std::abs(net) <= allowed_net && gross <= most_gross_error * total) return std::nullopt;
  return formula.remark(ttkin::detail::text(
      "varies more finely than the cells resolve, most", formula.point(worst_place), ": ",
      std::setprecision(3), 100 * std::min(gross / total, 1.0),
      "% of its total is in doubt, since each cell takes the value at its ",
      "centre; give more cells, widen what is thin, or put a jump on a face between cells"));
}

}  // namespace driver
