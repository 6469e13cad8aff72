// What two processes gain over one. Run it with mpirun -n 2. It prints a line of JSON for each case.

#include <iostream>
#include <thread>
#include <ttkin/mpi/processes.hpp>

#include "cases.hpp"

namespace {

/// MPI_Barrier would spin, and might slow the process that works.
void sleep_until_all_arrive() {
  MPI_Request barrier = MPI_REQUEST_NULL;
  MPI_Ibarrier(MPI_COMM_WORLD, &barrier);
  for (int done = 0; MPI_Test(&barrier, &done, MPI_STATUS_IGNORE) == MPI_SUCCESS && done == 0;)
    std::this_thread::sleep_for(std::chrono::microseconds(200));
  MPI_Barrier(MPI_COMM_WORLD);
}

/// Three runs take turns: the first process alone, both on one run, and each on a run of its own. The last
/// shows what the machine gives when nothing is shared.
void compare(const bench::Case& c, int turns) {
  const ttkin::Processes both = ttkin::mpi::processes(MPI_COMM_WORLD);
  bench::Simulation own = c.start();
  bench::Simulation shared = c.start(both);
  std::array<double, 3> spent{};
  for (int turn = -2; turn < turns; ++turn) {
    if (turn == 0) spent = {};  // the first steps allocate
    if (both.rank() == 0) spent[0] += bench::seconds_of_step(own);
    sleep_until_all_arrive();
    spent[1] += bench::seconds_of_step(shared);
    spent[2] += bench::seconds_of_step(own);
    MPI_Barrier(MPI_COMM_WORLD);
  }
  if (both.rank() != 0) return;
  std::cout << R"({"cells": )" << own.space().cell_count() << R"(, "gain": )" << spent[0] / spent[1]
            << R"(, "unrelated": )" << 2 * spent[0] / spent[2] << R"(, "bytes": )"
            << shared.halo_bytes_sent() / shared.steps() << "}\n";
}

}  // namespace

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  compare(bench::landau(), 500);
  compare(bench::plasma_box(3, 16), 30);
  MPI_Finalize();
}
