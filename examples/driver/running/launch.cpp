#include "driver/running/launch.hpp"

#include <algorithm>
#include <array>
#include <chrono>
#include <cstdlib>
#include <iostream>
#include <thread>

#ifdef TTKIN_DRIVERS_USE_MPI
#include <ttkin/mpi/processes.hpp>
#endif

namespace driver {
namespace {

using ttkin::detail::require;

/// What a launcher tells the processes that it starts.
struct Launch {
  std::string launcher, variable;
  int size = 1;
};

/// The innermost launcher comes first, since mpirun may itself use srun.
Launch launch() {
  for (const auto& [launcher, variable] : {std::pair{"Open MPI's mpirun", "OMPI_COMM_WORLD_SIZE"},
                                           {"MVAPICH's launcher", "MV2_COMM_WORLD_SIZE"},
                                           {"a PMI launcher such as MPICH's mpiexec", "PMI_SIZE"},
                                           {"srun", "SLURM_STEP_NUM_TASKS"}}) {
    if (const char* size = std::getenv(variable)) return {launcher, variable, std::atoi(size)};
  }
  return {};
}

void require_joined(bool is_joined, const Launch& started, const std::string& cause_and_remedy) {
  require(is_joined, started.launcher, " has started ", started.size,
          " processes, which would each run the whole case, since ", cause_and_remedy,
          ". For runs that are meant to be separate, unset ", started.variable);
}

}  // namespace

#ifdef TTKIN_DRIVERS_USE_MPI

std::string mpi_library() {
  std::array<char, MPI_MAX_LIBRARY_VERSION_STRING> version{};
  int length = 0;
  MPI_Get_library_version(version.data(), &length);
  std::string name = version.data();
  std::replace(name.begin(), name.end(), '\t', ' ');
  return name.substr(0, name.find_first_of(",\n"));
}

ttkin::Processes join_processes(int& argc, char**& argv) {
  const Launch started = launch();
  // Some launchers tell their count through PMIx alone.
  const bool has_pmix = std::getenv("PMIX_RANK") != nullptr;
  if (started.variable.empty() ? !has_pmix : started.size <= 1) return {};
  require_joined(started.launcher != "srun" || has_pmix || std::getenv("PMI_RANK") != nullptr, started,
                 "it gave them no PMI; give srun --mpi=pmix or --mpi=pmi2, or use mpirun");
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  ttkin::Processes processes = ttkin::mpi::processes(MPI_COMM_WORLD);
  require_joined(started.variable.empty() || processes.size() == started.size, started,
                 ttkin::detail::text("this build's ", mpi_library(), " has joined ", processes.size(),
                                     "; use that MPI's own launcher, or build with the launcher's MPI"));
  return processes;
}

void leave_processes(int status, const std::string& error) {
  int has_joined = 0;
  MPI_Initialized(&has_joined);
  if (has_joined == 0) {
    std::cerr << error;
    return;
  }
  MPI_Request everyone = MPI_REQUEST_NULL;
  MPI_Ibarrier(MPI_COMM_WORLD, &everyone);
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::seconds(10);
  for (int arrived = 0; MPI_Test(&everyone, &arrived, MPI_STATUS_IGNORE), arrived == 0;) {
    if (status != 0 && std::chrono::steady_clock::now() > deadline) {
      std::cerr << error;
      MPI_Abort(MPI_COMM_WORLD, status);
    }
    std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
  int rank = 0;
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  if (rank == 0) std::cerr << error;
  MPI_Finalize();
}

#else

std::string mpi_library() { return ""; }

ttkin::Processes join_processes(int& /*argc*/, char**& /*argv*/) {
  const Launch started = launch();
  require_joined(started.size <= 1, started,
                 "this build has no MPI; install libopenmpi-dev and run cmake again");
  return {};
}

void leave_processes(int /*status*/, const std::string& error) { std::cerr << error; }

#endif

}  // namespace driver
