#include "driver/results/result_files.hpp"

#include <sstream>

#include "driver/reading/text/text_file.hpp"

namespace driver {
namespace {

/// Goes by how `simulate` writes case.toml, since the other drivers lack its reader.
FileNames species_in(const std::string& case_file) {
  constexpr std::string_view key = "name = \"";
  FileNames names;
  std::istringstream lines(case_file);
  std::string table;
  for (std::string line; std::getline(lines, line);) {
    if (starts_with(line, "[")) table = line;
    if (table != "[[species]]" || !starts_with(line, key)) continue;
    const std::string name = line.substr(key.size(), line.find('"', key.size()) - key.size());
    if (name.find('/') == npos) names.insert(name);
  }
  return names;
}

}  // namespace

FileNames closing_files(const std::string& case_file) {
  FileNames files{"summary.json", "moments.csv", "exact.csv", "marginal.csv", "phase.csv"};
  for (const std::string& name : species_in(case_file))
    files.insert({"moments_" + name + ".csv", "fields.csv"});
  if (case_file.find("\nestimate-error = true\n") < case_file.find("\n["))
    files.insert({"errors.csv", "errors_by_quantity.csv"});
  return files;
}

FileNames result_files(const std::string& case_file) {
  FileNames files = closing_files(case_file);
  files.insert({"case.toml", "history.csv", "decay.csv", "snapshots.nc", "checkpoint.nc"});
  for (const std::string& name : species_in(case_file))
    files.insert({"history_" + name + ".csv", "walls.csv"});
  if (lower_case(case_file).find("light = \"open\"") != npos) files.insert("light.csv");
  return files;
}

}  // namespace driver
