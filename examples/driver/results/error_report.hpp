#pragma once

#include "driver/running/errors/error_estimate.hpp"

// A cause's error is its largest in any quantity, and the total is the sum over the causes.

namespace driver {

std::string errors_csv(const ErrorEstimate& estimate);
std::string errors_by_quantity_csv(const ErrorEstimate& estimate);
/// For the summary.
std::string errors_json(const ErrorEstimate& estimate, double seconds);
/// For the terminal.
std::string errors_in_words(const ErrorEstimate& estimate);

}  // namespace driver
