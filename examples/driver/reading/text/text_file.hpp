#pragma once

#include <cstddef>
#include <filesystem>
#include <optional>
#include <string>
#include <string_view>

#include <ttkin/error.hpp>

namespace driver {

/// Stands in decoded text for each byte of a legacy code page: a file does not say which one it uses.
inline constexpr std::string_view unknown_character = "\xEF\xBF\xBD";

/// The content of a file or pipe. Refuses a folder, an unreadable file, and more than max_bytes.
std::string read_bytes(const std::filesystem::path& path, std::size_t max_bytes);

/// Valid UTF-8 with \n line ends, from UTF-8, UTF-16 or UTF-32 with or without a byte-order mark.
/// Refuses binary data; `name` is for the message.
std::string decode_text(std::string_view bytes, const std::string& name);

inline constexpr std::size_t npos = std::string_view::npos;

inline bool starts_with(std::string_view text, std::string_view start) {
  return text.substr(0, start.size()) == start;
}

bool is_utf8(std::string_view bytes);

/// The length in bytes of the blank (space, tab, no-break space...) that text starts with, or 0.
std::size_t leading_blank(std::string_view text);

std::string_view trim(std::string_view text);

/// Changes ASCII letters only, whatever the locale.
std::string lower_case(std::string_view text);

enum class DecimalMark { point, point_or_comma };

/// A finite number as people type it (1.0D-3, +.5, a Unicode minus), in any locale; otherwise nothing.
std::optional<double> parse_number(std::string_view text, DecimalMark mark = DecimalMark::point);

/// Whether a comma could as well group thousands as mark decimals: 1,234 but not 0,234 or 1,23.
bool comma_is_ambiguous(std::string_view number);

/// The shortest text that reads back as exactly this number; 100000 rather than 1e+05.
std::string format_number(double number);

/// Text in quotes for a message, cut short if it is long.
std::string excerpt(std::string_view text);

/// A line of a file, to name in messages.
struct Place {
  std::string_view file;
  int line;

  template <class... Parts>
  std::string remark(const Parts&... parts) const {
    return ttkin::detail::text(file, ", line ", line, ": ", parts...);
  }

  template <class... Parts>
  [[noreturn]] void refuse(const Parts&... parts) const {
    throw ttkin::InvalidInput(remark(parts...));
  }
};

}  // namespace driver
