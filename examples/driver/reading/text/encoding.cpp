#include <array>

#include "driver/reading/text/text_file.hpp"

namespace driver {
namespace {

using namespace std::string_view_literals;

struct Encoding {
  std::string_view byte_order_mark;
  std::size_t unit_size;
  bool big_endian;

  char32_t first_unit(std::string_view bytes) const {
    char32_t unit = 0;
    for (std::size_t i = 0; i < unit_size; ++i) {
      unit = unit << 8 | static_cast<unsigned char>(bytes[big_endian ? i : unit_size - 1 - i]);
    }
    return unit;
  }
};

constexpr Encoding utf8{"\xEF\xBB\xBF"sv, 1, false};

// UTF-32 comes first because its little-endian mark begins with that of UTF-16.
constexpr std::array<Encoding, 4> wide_encodings{{{"\xFF\xFE\0\0"sv, 4, false},
                                                  {"\0\0\xFE\xFF"sv, 4, true},
                                                  {"\xFF\xFE"sv, 2, false},
                                                  {"\xFE\xFF"sv, 2, true}}};

/// How many of the bytes belong to ASCII characters if read in this encoding.
std::size_t ascii_bytes(std::string_view bytes, const Encoding& encoding) {
  std::size_t count = 0;
  for (; bytes.size() >= encoding.unit_size; bytes.remove_prefix(encoding.unit_size)) {
    const char32_t unit = encoding.first_unit(bytes);
    if (unit >= '\t' && unit <= '~') count += encoding.unit_size;
  }
  return count;
}

Encoding detect_encoding(std::string_view bytes) {
  for (const Encoding& encoding : wide_encodings) {
    if (starts_with(bytes, encoding.byte_order_mark)) return encoding;
  }
  // Digits and line ends are ASCII in any language, and wide encodings pad them with zero bytes.
  const std::string_view sample = bytes.substr(0, 4096);
  Encoding best = utf8;
  std::size_t best_count = sample.size() / 8;
  for (const Encoding& encoding : wide_encodings) {
    const std::size_t count = ascii_bytes(sample, encoding);
    if (count > best_count) {
      best = encoding;
      best_count = count;
    }
  }
  return best;
}

constexpr char32_t not_a_character = 0xFFFFFFFF;

bool is_character(char32_t code) { return code < 0xD800 || (code > 0xDFFF && code <= 0x10FFFF); }

/// Removes one character from the front, or one byte if no valid character stands there.
char32_t take_utf8(std::string_view& bytes) {
  const char32_t lead = utf8.first_unit(bytes);
  bytes.remove_prefix(1);
  if (lead < 0x80) return lead;
  const std::size_t more = lead >= 0xF0 ? 3 : lead >= 0xE0 ? 2 : 1;
  if (lead < 0xC0 || lead > 0xF4 || bytes.size() < more) return not_a_character;
  char32_t code = lead & (0x3Fu >> more);
  for (const char byte : bytes.substr(0, more)) {
    if ((byte & 0xC0) != 0x80) return not_a_character;
    code = code << 6 | static_cast<char32_t>(byte & 0x3F);
  }
  constexpr std::array<char32_t, 4> smallest{0, 0x80, 0x800, 0x10000};
  if (code < smallest[more] || !is_character(code)) return not_a_character;
  bytes.remove_prefix(more);
  return code;
}

char32_t take_wide(std::string_view& bytes, const Encoding& encoding) {
  const char32_t unit = encoding.first_unit(bytes);
  bytes.remove_prefix(encoding.unit_size);
  const bool opens_pair = encoding.unit_size == 2 && (unit & 0xFC00) == 0xD800 && !bytes.empty();
  if (opens_pair && (encoding.first_unit(bytes) & 0xFC00) == 0xDC00) {
    const char32_t low = encoding.first_unit(bytes);
    bytes.remove_prefix(2);
    return 0x10000 + ((unit & 0x3FF) << 10 | (low & 0x3FF));
  }
  return is_character(unit) ? unit : not_a_character;
}

void append_utf8(std::string& text, char32_t code) {
  const std::size_t more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  constexpr std::array<char32_t, 4> lead{0, 0xC0, 0xE0, 0xF0};
  text += static_cast<char>(lead[more] | code >> (6 * more));
  for (std::size_t i = more; i-- > 0;) text += static_cast<char>(0x80 | (code >> (6 * i) & 0x3F));
}

void append_character(std::string& text, char32_t code) {
  constexpr char32_t byte_order_mark = 0xFEFF, dos_end_of_file = 0x1A;
  if (code == byte_order_mark || code == dos_end_of_file) return;  // joined files have them inside too
  if (code == not_a_character) {
    text += unknown_character;
  } else {
    append_utf8(text, code == '\r' ? U'\n' : code == '\f' ? U' ' : code);
  }
}

void require_no_control_codes(std::string_view text, const std::string& name) {
  Place place{name, 1};
  for (const char c : text) {
    if (c == '\n') ++place.line;
    if (static_cast<unsigned char>(c) < ' ' && c != '\n' && c != '\t') {
      place.refuse("control code ", int{c}, " shows that this is a binary or damaged file; ",
                   "save it as plain text (from a spreadsheet, as CSV)");
    }
  }
}

}  // namespace

std::string decode_text(std::string_view bytes, const std::string& name) {
  const Encoding encoding = detect_encoding(bytes);
  ttkin::detail::require(bytes.size() % encoding.unit_size == 0, name, " ends in the middle of a UTF-",
                         8 * encoding.unit_size,
                         " character, so it is cut short or binary; save it again as plain text");
  std::string text;
  text.reserve(bytes.size() / encoding.unit_size);
  for (char32_t previous = 0; !bytes.empty();) {
    const char32_t code = encoding.unit_size == 1 ? take_utf8(bytes) : take_wide(bytes, encoding);
    if (code != '\n' || previous != '\r') append_character(text, code);
    previous = code;
  }
  require_no_control_codes(text, name);
  return text;
}

bool is_utf8(std::string_view bytes) {
  while (!bytes.empty()) {
    if (take_utf8(bytes) == not_a_character) return false;
  }
  return true;
}

std::string excerpt(std::string_view text) {
  constexpr std::size_t room = 80;
  std::string_view rest = text;
  while (!rest.empty() && text.size() - rest.size() < room) take_utf8(rest);
  return "'" + std::string(text.substr(0, text.size() - rest.size())) + (rest.empty() ? "'" : "...'");
}

}  // namespace driver
