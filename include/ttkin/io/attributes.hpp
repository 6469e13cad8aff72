#pragma once

#include <map>
#include <string>
#include <variant>
#include <vector>

namespace ttkin::io {

/// A text, or one or more numbers.
using Attribute = std::variant<std::string, std::vector<double>>;
/// By name.
using Attributes = std::map<std::string, Attribute>;

}  // namespace ttkin::io
