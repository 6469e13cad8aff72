#include "driver/folder.hpp"

#include <algorithm>
#include <array>
#include <fstream>

#include <ttkin/io/replacement.hpp>

namespace driver {
namespace {

namespace fs = std::filesystem;
using ttkin::detail::require;

/// What a run leaves at its end, and what it keeps up as it goes.
constexpr std::array closing_files{"summary.json", "moments.csv", "exact.csv", "marginal.csv"};
constexpr std::array running_files{"case.toml", "history.csv", "decay.csv", "snapshots.nc", "checkpoint.nc"};

template <class Names>
bool holds_any(const fs::path& folder, const Names& names) {
  std::error_code unreadable;
  return std::any_of(names.begin(), names.end(),
                     [&](const char* name) { return fs::exists(folder / name, unreadable); });
}

template <class Names>
void remove_each(const fs::path& folder, const Names& names) {
  std::error_code absent;
  for (const char* name : names) fs::remove(folder / name, absent);
}

void require_writable(const fs::path& folder, const std::error_code& error) {
  require(!error, "the output folder ", folder.string(), " cannot be written: ", error.message(),
          "; give another with --output");
}

/// results/NAME, then results/NAME-2 and so on. Creating it is what claims it, also against a run beside this
/// one.
fs::path new_folder(const std::string& driver) {
  std::error_code error;
  fs::create_directories("results", error);
  for (int number = 1;; ++number) {
    fs::path folder = fs::path("results") / (number == 1 ? driver : driver + "-" + std::to_string(number));
    require_writable(folder, error);
    if (!fs::exists(folder, error) && fs::create_directory(folder, error)) return folder;
  }
}

void write(const fs::path& path, const std::string& text, std::ios::openmode mode) {
  std::ofstream file(path, mode | std::ios::binary);
  file << text;
  file.close();
  if (!file) ttkin::detail::fail_to_write(path);
}

}  // namespace

fs::path claim_folder(const std::string& driver, const Settings& settings) {
  const bool restarts = settings.has("restart");
  if (!restarts && !settings.has("output")) return new_folder(driver);
  const fs::path checkpoint = restarts ? settings.text("restart") : "";
  fs::path folder = settings.has("output") ? fs::path(settings.text("output")) : checkpoint.parent_path();
  if (folder.empty()) folder = ".";

  std::error_code error;
  fs::create_directories(folder, error);
  require_writable(folder, error);
  const ttkin::detail::Replacement probe(folder / "case.toml");
  if (!std::ofstream(probe.draft())) require_writable(folder, {errno, std::generic_category()});

  const bool continues = restarts && fs::equivalent(fs::absolute(checkpoint).parent_path(), folder, error);
  if (!continues) {
    require(settings.is_on("overwrite") ||
                !(holds_any(folder, closing_files) || holds_any(folder, running_files)),
            "the folder ", folder.string(),
            " holds another run's results; give --overwrite, or another --output");
    remove_each(folder, running_files);
  }
  remove_each(folder, closing_files);
  return folder;
}

void replace_file(const fs::path& path, const std::string& text) {
  const ttkin::detail::Replacement replacement(path);
  write(replacement.draft(), text, std::ios::trunc);
  replacement.commit();
}

void append_to_file(const fs::path& path, const std::string& text) {
  std::error_code error;
  const std::uintmax_t size = fs::file_size(path, error);
  try {
    write(path, text, std::ios::app);
  } catch (const ttkin::OutputError&) {
    if (!error) fs::resize_file(path, size, error);
    throw;
  }
}

}  // namespace driver
