#pragma once

#include <string>
#include <string_view>

/// The bytes of UTF-16 or UTF-32 text, by the type of its characters.
template <class Char>
std::string encode(const std::basic_string<Char>& text, bool big_endian) {
  std::string bytes;
  for (const Char unit : text) {
    for (std::size_t i = 0; i < sizeof(Char); ++i) {
      bytes += static_cast<char>(unit >> 8 * (big_endian ? sizeof(Char) - 1 - i : i) & 0xFF);
    }
  }
  return bytes;
}

/// ASCII text as Windows saves "Unicode text": UTF-16 with a byte-order mark and CRLF.
inline std::string as_windows_unicode(std::string_view ascii) {
  std::u16string text = u"\uFEFF";
  for (const char c : ascii) {
    if (c == '\n') text += u'\r';
    text += static_cast<char16_t>(c);
  }
  return encode(text, false);
}
