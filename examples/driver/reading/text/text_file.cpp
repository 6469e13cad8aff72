#include "driver/reading/text/text_file.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>
#include <clocale>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <system_error>

#if __has_include(<xlocale.h>)
#include <xlocale.h>
#endif

namespace driver {
namespace {

using ttkin::detail::require;

bool remove_start(std::string_view& text, std::string_view start) {
  const bool found = starts_with(text, start);
  if (found) text.remove_prefix(start.size());
  return found;
}

// Space, tab, then the no-break, thin, zero-width, narrow and ideographic spaces that come with pasted text.
constexpr std::array<std::string_view, 7> blanks{
    " ", "\t", "\xC2\xA0", "\xE2\x80\x89", "\xE2\x80\x8B", "\xE2\x80\xAF", "\xE3\x80\x80"};

std::size_t trailing_blank(std::string_view text) {
  for (const std::string_view blank : blanks) {
    if (text.size() >= blank.size() && text.substr(text.size() - blank.size()) == blank) return blank.size();
  }
  return 0;
}

/// The same number as C spells it, without a plus sign.
std::string plain_spelling(std::string_view text, DecimalMark mark) {
  constexpr std::string_view minus_sign = "\xE2\x88\x92", en_dash = "\xE2\x80\x93";
  std::string plain;
  while (!text.empty()) {
    if (remove_start(text, minus_sign) || remove_start(text, en_dash)) {
      plain += '-';
    } else if (remove_start(text, "D") || remove_start(text, "d")) {
      plain += 'e';
    } else {
      plain += text[0] == ',' && mark == DecimalMark::point_or_comma ? '.' : text[0];
      text.remove_prefix(1);
    }
  }
  if (starts_with(plain, "+") && !starts_with(plain, "+-")) plain.erase(0, 1);
  return plain;
}

}  // namespace

std::string read_bytes(const std::filesystem::path& path, std::size_t max_bytes) {
  const std::string name = path.string();
  std::error_code ignored;
  const std::filesystem::file_type type = std::filesystem::status(path, ignored).type();
  require(type != std::filesystem::file_type::not_found, name, ": no such file; check the path");
  require(type != std::filesystem::file_type::directory, name, " is a folder; give a file");
  std::ifstream file(path, std::ios::binary);
  require(file.is_open(), name, " cannot be opened; check its permissions");

  // Read in pieces, because a pipe has no size to ask for.
  std::string bytes;
  std::array<char, 1 << 16> piece;
  while (file) {
    file.read(piece.data(), piece.size());
    bytes.append(piece.data(), static_cast<std::size_t>(file.gcount()));
    require(bytes.size() <= max_bytes, name, " is larger than the limit of ", max_bytes,
            " bytes; check that it is the right file");
  }
  require(!file.bad(), name, " could not be read to its end; check the disk");
  return bytes;
}

std::size_t leading_blank(std::string_view text) {
  for (const std::string_view blank : blanks) {
    if (starts_with(text, blank)) return blank.size();
  }
  return 0;
}

std::string_view trim(std::string_view text) {
  while (const std::size_t length = leading_blank(text)) text.remove_prefix(length);
  while (const std::size_t length = trailing_blank(text)) text.remove_suffix(length);
  return text;
}

std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& c : lower) {
    if (c >= 'A' && c <= 'Z') c = static_cast<char>(c - 'A' + 'a');
  }
  return lower;
}

std::optional<double> parse_number(std::string_view text, DecimalMark mark) {
  const std::string plain = plain_spelling(trim(text), mark);
  // libc++ lacks std::from_chars for double before version 20. strtod also takes blanks and hexadecimals.
  if (plain.empty() || plain[0] == '+' || plain.find_first_not_of("0123456789.eE+-") != npos)
    return std::nullopt;
  static const auto c_locale = ::newlocale(LC_ALL_MASK, "C", nullptr);
  char* stop = nullptr;
  errno = 0;
  const double number = ::strtod_l(plain.c_str(), &stop, c_locale);
  const bool has_underflowed = number == 0 && errno == ERANGE;
  if (*stop != '\0' || has_underflowed || !std::isfinite(number)) return std::nullopt;
  return number;
}

bool comma_is_ambiguous(std::string_view number) {
  const std::string plain = plain_spelling(trim(number), DecimalMark::point);
  std::string_view digits = plain;
  remove_start(digits, "-");
  const std::size_t comma = digits.find(',');
  return comma >= 1 && comma <= 3 && digits.size() == comma + 4 && digits[0] != '0' &&
         digits.find_first_not_of("0123456789,") == std::string_view::npos;
}

std::string format_number(double number) {
  std::array<char, 32> buffer;
  char* const begin = buffer.data();
  char* const end = begin + buffer.size();
  // Flags that count things take no exponent.
  const bool whole = std::abs(number) < 1e15 && number == std::trunc(number);
  return {begin, whole ? std::to_chars(begin, end, number, std::chars_format::fixed).ptr
                       : std::to_chars(begin, end, number).ptr};
}

}  // namespace driver
