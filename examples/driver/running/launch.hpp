#pragma once

#include <string>

#include <ttkin/ttkin.hpp>

namespace driver {

/// The name and version of this build's MPI; empty if it has none.
std::string mpi_library();

/// Joins the other processes if a launcher such as mpirun started this one. Otherwise MPI is left alone,
/// since starting it takes longer than a small run. Throws InvalidInput if MPI does not find all that were
/// started.
ttkin::Processes join_processes(int& argc, char**& argv);

/// Prints the error, if any, once, and leaves MPI. If the other processes do not come to their end as well,
/// the error was this one's alone, and they are aborted.
void leave_processes(int status, const std::string& error);

}  // namespace driver
