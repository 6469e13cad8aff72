#pragma once

// The library but for <ttkin/io/…> (NetCDF), <ttkin/mpi/…> (MPI) and the full-tensor reference.

#include <ttkin/error.hpp>
#include <ttkin/fields/poisson_solver.hpp>
#include <ttkin/integrators/stepper.hpp>
#include <ttkin/linalg/block_tridiagonal.hpp>
#include <ttkin/linalg/sylvester.hpp>
#include <ttkin/solver/plasma.hpp>
#include <ttkin/solver/si.hpp>
#include <ttkin/solver/simulation.hpp>
#include <ttkin/space/streaming.hpp>
#include <ttkin/tt/algebra.hpp>
#include <ttkin/tt/build.hpp>
#include <ttkin/tt/padding.hpp>
#include <ttkin/tt/rounding.hpp>
#include <ttkin/velocity/anisotropic_diffusion.hpp>
#include <ttkin/velocity/collisions.hpp>
#include <ttkin/velocity/diffusion.hpp>
#include <ttkin/velocity/distributions.hpp>
#include <ttkin/velocity/force.hpp>
#include <ttkin/velocity/marginals.hpp>
#include <ttkin/velocity/moments.hpp>
#include <ttkin/velocity/restoration.hpp>
#include <ttkin/version.hpp>

/// @mainpage
/// ttkin solves kinetic equations with stiff collisions, and keeps each cell's velocity distribution as a
/// tensor train. Begin with ttkin::Simulation for one species, or ttkin::Plasma for several. ttkin::Stepper
/// and ttkin::TensorTrain are the pieces for a solver of your own. The manual is in the project's folder
/// `docs`.

/// @namespace ttkin
/// The whole library.

/// @namespace ttkin::io
/// Checkpoints and snapshots, which need NetCDF.

/// @namespace ttkin::mpi
/// Runs on several processes.
