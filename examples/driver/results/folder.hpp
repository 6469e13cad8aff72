#pragma once

#include <filesystem>
#include <string>

#include "driver/results/folder_lock.hpp"
#include "driver/running/program.hpp"

namespace driver {

/// Chooses, creates and locks the run's folder. Refuses one that cannot be written or is in use, and one that
/// holds another run's results unless --overwrite is on, which deletes them. `own_case` is the run's
/// case.toml, and `stored_case` a restart's.
std::filesystem::path claim_folder(const Program& program, const Settings& settings,
                                   const std::string& own_case, const std::string& stored_case,
                                   FolderLock& lock);

/// Deletes what a run writes at its end, which a restart makes out of date.
void remove_closing_files(const std::filesystem::path& folder, const std::string& own_case);

/// The file is either as it was or has all of the text.
void replace_file(const std::filesystem::path& path, const std::string& text);

/// To standard output. Throws OutputError if it cannot take the text.
void print(const std::string& text);

/// A failure leaves no part of the text behind.
void append_to_file(const std::filesystem::path& path, const std::string& text);

/// True if the file exists and holds something else.
bool differs_from(const std::filesystem::path& path, const std::string& bytes);

}  // namespace driver
