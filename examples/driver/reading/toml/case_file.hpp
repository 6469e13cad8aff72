#pragma once

#include <cstddef>
#include <filesystem>
#include <string>
#include <string_view>
#include <vector>

namespace driver {

inline constexpr std::size_t max_case_file_bytes = std::size_t{1} << 20;

/// One `key = value` of a case file, as the flag `--key value`.
struct CaseEntry {
  std::string key;    ///< in lower case, with - for _
  std::string value;  ///< as typed after the flag: [5, 3] gives 5,3
  int line;
};

/// Whether a flag's value is a path or a name, even where it looks like a number.
inline bool is_text_flag(std::string_view name) {
  return name == "output" || name == "profile" || name == "restart" || name == "start-from" ||
         name == "driver";
}

/// The entries of a flat TOML file, in the file's order; see docs/input-files.md.
/// The caller checks that the keys are known. Throws ttkin::InvalidInput.
std::vector<CaseEntry> read_case_file(const std::filesystem::path& path);

/// The same from a file's bytes; `name` is for messages.
std::vector<CaseEntry> parse_case_file(std::string_view bytes, const std::string& name);

/// Standard TOML that reads back with the same meaning.
/// Throws ttkin::InvalidInput for a value that is not UTF-8 or holds a control character.
std::string format_case_file(const std::vector<CaseEntry>& entries);

}  // namespace driver
