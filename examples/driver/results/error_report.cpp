#include "driver/results/error_report.hpp"

#include <algorithm>

#include "driver/results/json.hpp"

namespace driver {
namespace {

constexpr std::array<const char*, cause_count> remedies{
    "give more cells", "give the velocity grids more points", "widen the velocity boxes",
    "give a higher rank or a lower rank-tol", "give a shorter dt or a lower cfl"};

/// NaN if there is no estimate.
struct LargestError {
  double in_moments = 0, in_histories = 0, overall = 0;
  std::string quantity;

  LargestError(const ErrorEstimate& estimate, int cause) {
    for (const QuantityErrors& one : estimate.quantities) {
      const double error = one.errors[cause];
      double& part = one.is_history ? in_histories : in_moments;
      if (std::isnan(error) || error > part) part = error;
      if (error > overall) quantity = one.name;
      if (std::isnan(error) || error > overall) overall = error;
    }
  }
};

/// Of the causes that have an estimate.
struct Verdict {
  double total = 0;
  int worst = by_cells;
  bool is_whole = true;

  explicit Verdict(const ErrorEstimate& estimate) {
    double largest = 0;
    for (int cause = 0; cause < cause_count; ++cause) {
      const double error = LargestError(estimate, cause).overall;
      is_whole = is_whole && !std::isnan(error);
      total += std::isnan(error) ? 0 : error;
      if (error > largest) std::tie(largest, worst) = std::pair{error, cause};
    }
  }
};

std::string csv_number(double value) { return std::isnan(value) ? "nan" : format_number(value); }

}  // namespace

std::string errors_csv(const ErrorEstimate& estimate) {
  std::string csv = "cause,error\n";
  for (int cause = 0; cause < cause_count; ++cause)
    csv += std::string(cause_names[cause]) + "," + csv_number(LargestError(estimate, cause).overall) + "\n";
  return csv;
}

std::string errors_by_quantity_csv(const ErrorEstimate& estimate) {
  std::string csv = "quantity,scale";
  for (const char* cause : cause_names) csv += std::string(",") + cause;
  for (const QuantityErrors& quantity : estimate.quantities) {
    csv += "\n" + quantity.name + "," + csv_number(quantity.scale);
    for (const double error : quantity.errors) csv += "," + csv_number(error);
  }
  return csv + "\n";
}

std::string errors_json(const ErrorEstimate& estimate, double seconds) {
  const Verdict verdict(estimate);
  JsonMembers members;
  for (int cause = 0; cause < cause_count; ++cause)
    members.emplace_back(cause_names[cause], json_number(LargestError(estimate, cause).overall));
  members.insert(members.end(),
                 {{"total", json_number(verdict.is_whole ? verdict.total : NAN)},
                  {"refine_first", verdict.total > 0 ? json_text(cause_names[verdict.worst]) : "null"},
                  {"seconds", json_number(seconds)}});
  return json_object(members);
}

std::string errors_in_words(const ErrorEstimate& estimate) {
  using ttkin::detail::text;
  const Verdict verdict(estimate);
  const auto figure = [](double error) { return text(std::scientific, std::setprecision(1), error); };
  std::string lines = "Estimated relative errors:\n  cause   final moments  histories  share  largest in\n";
  for (int cause = 0; cause < cause_count; ++cause) {
    const LargestError error(estimate, cause);
    lines += text("  ", std::left, std::setw(8), cause_names[cause]);
    lines += std::isnan(error.overall)
                 ? "not known\n"
                 : text(std::left, std::setw(15), figure(error.in_moments), std::setw(11),
                        figure(error.in_histories), std::right, std::setw(4),
                        std::lround(error.overall > 0 ? 100 * error.overall / verdict.total : 0),
                        error.quantity.empty() ? "%" : "%  ", error.quantity, "\n");
  }
  lines += text("The total is ", verdict.is_whole ? "about " : "at least ", figure(verdict.total), ".");
  if (verdict.total > 0)
    lines += text(" Refine the ", cause_names[verdict.worst], " first: ", remedies[verdict.worst], ".");
  return lines + "\n";
}

}  // namespace driver
