#pragma once

#include <set>
#include <string>

// The files of a run, from the case.toml that it wrote. They go by their exact names, since a pattern would
// also match a user's history_old.csv.

namespace driver {

using FileNames = std::set<std::string>;

/// What a run leaves at its end.
FileNames closing_files(const std::string& case_file);

/// Those, and what it keeps up as it goes.
FileNames result_files(const std::string& case_file);

}  // namespace driver
