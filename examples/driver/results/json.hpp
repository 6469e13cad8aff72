#pragma once

#include <cmath>
#include <iomanip>
#include <utility>
#include <vector>

#include "driver/reading/text/text_file.hpp"

namespace driver {

/// Keys, and their values as JSON.
using JsonMembers = std::vector<std::pair<std::string, std::string>>;

inline std::string json_text(const std::string& words) {
  const bool valid = is_utf8(words);
  std::string out = "\"";
  for (const char c : words) {
    const auto code = static_cast<unsigned char>(c);
    if (c == '"' || c == '\\' || code < 0x20 || (code >= 0x80 && !valid)) {
      out += ttkin::detail::text("\\u", std::hex, std::setw(4), std::setfill('0'), int{code});
    } else {
      out += c;
    }
  }
  return out + "\"";
}

inline std::string json_number(double value) { return std::isfinite(value) ? format_number(value) : "null"; }

inline std::string json_object(const JsonMembers& members) {
  std::string json;
  for (const auto& [key, value] : members) json += (json.empty() ? "" : ", ") + json_text(key) + ": " + value;
  return "{" + json + "}";
}

}  // namespace driver
