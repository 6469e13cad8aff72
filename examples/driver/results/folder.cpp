#include "driver/results/folder.hpp"

#include <fstream>

#include <ttkin/io/replacement.hpp>

#include "driver/reading/flags/command_line.hpp"
#include "driver/reading/profile/profile_table.hpp"
#include "driver/reading/text/text_file.hpp"
#include "driver/results/result_files.hpp"

namespace driver {
namespace {

namespace fs = std::filesystem;
using ttkin::detail::require;

/// Those of the files that the folder has, but for the checkpoint that the run starts from.
std::vector<fs::path> results_in(const fs::path& folder, const FileNames& names, const fs::path& checkpoint) {
  std::vector<fs::path> found;
  std::error_code error;
  for (const std::string& name : names) {
    const fs::path path = folder / name;
    if (fs::exists(path, error) && !fs::equivalent(path, checkpoint, error)) found.push_back(path);
  }
  return found;
}

void remove_each(const fs::path& folder, const FileNames& names, const std::string& suffix = "") {
  std::error_code absent;
  for (const std::string& name : names) fs::remove(folder / (name + suffix), absent);
}

/// Those that a killed run has left.
void remove_drafts(const fs::path& folder, const FileNames& names) {
  remove_each(folder, names, ".part");
  remove_each(folder, {"snapshots.nc.old", "profile.csv"}, ".part");
}

/// Empty if there is none that can be read.
std::string case_in(const fs::path& folder) try {
  std::error_code absent;
  const fs::path path = folder / "case.toml";
  return fs::is_regular_file(path, absent) ? read_bytes(path, 16 * max_case_file_bytes) : "";
} catch (const ttkin::InvalidInput&) {
  return "";
}

void require_writable(const fs::path& folder, const std::error_code& error) {
  // A full disk is no fault of the input.
  if (error.value() == ENOSPC || error.value() == EDQUOT) ttkin::detail::fail_to_write(folder, error);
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

void write(const fs::path& path, const std::string& text, int flags) {
  ttkin::detail::OutputFile file(path, O_WRONLY | O_CREAT | flags);
  file.write(text);
  file.close();
}

fs::path choose_folder(const std::string& driver, const Settings& settings) {
  if (settings.has("output")) return settings.text("output");
  if (!settings.has("restart")) return new_folder(driver);
  const fs::path checkpoint = settings.text("restart");
  return checkpoint.has_parent_path() ? checkpoint.parent_path() : ".";
}

}  // namespace

fs::path claim_folder(const Program& program, const Settings& settings, const std::string& own_case,
                      const std::string& stored_case, FolderLock& lock) {
  fs::path folder = choose_folder(program.name, settings);
  std::error_code error;
  fs::create_directories(folder, error);
  require_writable(folder, error);
  require_writable(folder, lock.take(folder));
  const ttkin::detail::Replacement probe(folder / "case.toml");
  if (!std::ofstream(probe.draft())) require_writable(folder, {errno, std::generic_category()});

  const auto require_overwrite = [&](const std::string& what) {
    require(settings.is_on("overwrite"), "the folder ", folder.string(), " holds ", what,
            "; give --overwrite, or another --output");
  };
  for (const auto& [name, bytes] : settings.attachments()) {
    if (differs_from(folder / (name + ".csv"), bytes)) require_overwrite("another " + name + ".csv");
  }
  const fs::path checkpoint = settings.text("restart");
  const bool continues = !checkpoint.empty() &&
                         fs::equivalent(fs::absolute(checkpoint).parent_path(), folder, error) &&
                         is_same_case(program, folder / "case.toml", stored_case);
  FileNames names = result_files(own_case);
  names.merge(result_files(case_in(folder)));
  if (!continues) {
    for (const fs::path& path : results_in(folder, names, checkpoint)) {
      require_overwrite("another run's results");
      fs::remove(path, error);
    }
  }
  remove_drafts(folder, names);
  return folder;
}

void remove_closing_files(const fs::path& folder, const std::string& own_case) {
  remove_each(folder, closing_files(own_case));
  remove_each(folder, closing_files(case_in(folder)));  // a restart may drop --estimate-error
}

bool differs_from(const fs::path& path, const std::string& bytes) {
  std::error_code absent;
  if (!fs::is_regular_file(path, absent)) return false;
  return fs::file_size(path) != bytes.size() || read_bytes(path, max_profile_bytes) != bytes;
}

void replace_file(const fs::path& path, const std::string& text) {
  const ttkin::detail::Replacement replacement(path);
  write(replacement.draft(), text, O_TRUNC);
  replacement.commit(/*durable=*/false);
}

void print(const std::string& text) {
  if (text.empty()) return;
  ttkin::detail::OutputFile out(STDOUT_FILENO, "standard output");
  out.write(text);
  out.close();
}

void append_to_file(const fs::path& path, const std::string& text) {
  std::error_code error;
  const std::uintmax_t size = fs::file_size(path, error);
  try {
    write(path, text, O_APPEND);
  } catch (const ttkin::OutputError&) {
    if (!error) fs::resize_file(path, size, error);
    throw;
  }
}

}  // namespace driver
