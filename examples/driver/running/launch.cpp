#include "driver/running/launch.hpp"

#include <chrono>
#include <cstdlib>
#include <iostream>
#include <thread>

#ifdef TTKIN_DRIVERS_USE_MPI
#include <ttkin/mpi/processes.hpp>
#endif

namespace driver {
namespace {

/// As Open MPI, MPICH and Slurm tell it; null without a launcher.
const char* launched_size() {
  for (const char* name : {"OMPI_COMM_WORLD_SIZE", "PMI_SIZE"}) {
    if (const char* size = std::getenv(name)) return size;
  }
  return std::getenv("PMIX_RANK") != nullptr ? std::getenv("SLURM_STEP_NUM_TASKS") : nullptr;
}

}  // namespace

#ifdef TTKIN_DRIVERS_USE_MPI

ttkin::Processes join_processes(int& argc, char**& argv) {
  if (launched_size() == nullptr) return {};
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  return ttkin::mpi::processes(MPI_COMM_WORLD);
}

void leave_processes(int status, const std::string& error) {
  if (launched_size() == nullptr) {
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

ttkin::Processes join_processes(int& /*argc*/, char**& /*argv*/) {
  const char* size = launched_size();
  ttkin::detail::require(
      size == nullptr || std::string(size) == "1", "this build has no MPI, so its ", size,
      " processes would each run the whole case; install libopenmpi-dev and run cmake again");
  return {};
}

void leave_processes(int /*status*/, const std::string& error) { std::cerr << error; }

#endif

}  // namespace driver
