#pragma once

#include <string>
#include <vector>

namespace driver {

/// The values of one of the library's enumerations. They count from zero, and to_string() names each, so a
/// new one needs no line here.
template <class Enum>
std::vector<Enum> values_of() {
  std::vector<Enum> values;
  for (int i = 0; to_string(static_cast<Enum>(i)) != "unknown"; ++i) values.push_back(static_cast<Enum>(i));
  return values;
}

template <class Enum>
std::vector<std::string> words_for(const std::vector<Enum>& values) {
  std::vector<std::string> words;
  words.reserve(values.size());
  for (const Enum value : values) words.push_back(to_string(value));
  return words;
}

}  // namespace driver
