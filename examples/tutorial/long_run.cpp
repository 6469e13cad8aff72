// A run on many processes that can be stopped, and goes on where it was.

#include <cmath>
#include <iostream>
#include <ttkin/io/checkpoint.hpp>
#include <ttkin/io/snapshots.hpp>
#include <ttkin/mpi/processes.hpp>
#include <ttkin/ttkin.hpp>

void run(const ttkin::Processes& processes) {
  ttkin::SimulationOptions options;
  options.rank = {2, 2};
  options.eta = 10;
  const double pi = std::acos(-1.0);
  ttkin::Simulation<double> gas(ttkin::SpaceGrid::periodic(2 * pi, 6, 2), ttkin::VelocityGrid::cube(6, 16),
                                options, processes);
  ttkin::io::SnapshotOptions snapshot_options;
  snapshot_options.resume = std::filesystem::exists("checkpoint.nc");
  if (snapshot_options.resume) {
    ttkin::io::Checkpoint("checkpoint.nc", processes).restore(gas);
  } else {
    gas.set_maxwellian([](const ttkin::Vector3& x) {
      return ttkin::Primitives{1, {0.1 * std::sin(x[1]), 0, 0}, 1};
    });
  }
  ttkin::io::SnapshotWriter snapshots("snapshots.nc", gas, snapshot_options);
  gas.advance_to(gas.time() + 0.1);
  snapshots.append(gas);
  ttkin::io::write_checkpoint("checkpoint.nc", gas);
  if (processes.rank() == 0) std::cout << "t = " << gas.time() << '\n';
}

int main(int argc, char** argv) {
  int provided = 0;
  int status = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
  try {
    run(ttkin::mpi::processes(MPI_COMM_WORLD));
  } catch (const ttkin::Error& error) {  // thrown on all processes alike
    std::cerr << error.what() << '\n';
    status = 1;
  }
  MPI_Finalize();
  return status;
}
