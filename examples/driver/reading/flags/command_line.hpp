#pragma once

#include <optional>
#include <ostream>
#include <string>
#include <vector>

#include "driver/running/program.hpp"

namespace driver {

/// The driver's name, or ttkin if it was started as the installed program.
std::string command_name(int argc, char** argv, const Program& program);

/// The driver's defaults, overridden by the --config file and then by the command line. Nothing if the user
/// asked for --help or --version, which goes to `out`. Collective: the first process alone reads the input
/// files, since the others may lack them or its standard input.
std::optional<Settings> read_command_line(int argc, char** argv, const Program& program,
                                          const ttkin::Processes& processes, std::ostream& out);

/// A path as it must be typed after a flag in a POSIX shell.
std::string as_argument(const std::filesystem::path& path);

/// The parameters that repeat a run: all but where, how loudly and on how many threads it ran.
std::string format_case(const std::string& driver, const Settings& settings);

/// Whether a file states the stored case, but for what a restart may change.
bool is_same_case(const Program& program, const std::filesystem::path& path, const std::string& stored_case);

/// For --start-from: the stored parameters fill in those that are not given, unless there is a case file or
/// another program wrote the checkpoint.
void inherit_stored_case(const Program& program, const std::string& stored_case, Settings& settings);

/// For --restart: takes over a checkpoint's parameters. Only those of the end time and of output may be given
/// anew.
void adopt_stored_case(const Program& program, const std::string& stored_case, Settings& settings);

}  // namespace driver
