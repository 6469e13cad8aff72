#pragma once

#include <filesystem>
#include <string>

#include "driver/settings.hpp"

namespace driver {

/// Chooses and creates the run's folder. Refuses one that cannot be written, and one that holds another run's
/// results unless --overwrite is on, which deletes them.
std::filesystem::path claim_folder(const std::string& driver, const Settings& settings);

/// The file is either as it was or has all of the text.
void replace_file(const std::filesystem::path& path, const std::string& text);

/// A failure leaves no part of the text behind.
void append_to_file(const std::filesystem::path& path, const std::string& text);

}  // namespace driver
