#pragma once

#include <ttkin/version.hpp>

#include "driver/results/netcdf_files.hpp"
#include "driver/running/launch.hpp"

namespace driver {

/// The widest that this build needs.
inline const char* instruction_set() {
#if defined(__AVX512F__)
  return "AVX-512";
#elif defined(__AVX2__)
  return "AVX2";
#elif defined(__AVX__)
  return "AVX";
#elif defined(__SSE2__)
  return "SSE2";
#elif defined(__ARM_NEON)
  return "NEON";
#else
  return "generic";
#endif
}

/// What --version prints.
inline std::string build_facts() {
#ifdef _OPENMP
  const bool has_openmp = true;
#else
  const bool has_openmp = false;
#endif
  const std::string mpi = mpi_library();
  return ttkin::detail::text("ttkin ", ttkin::kVersion, "\ninstruction set: ", instruction_set(),
                             "\nOpenMP: ", has_openmp ? "yes" : "no", "\nMPI: ", mpi.empty() ? "no" : mpi,
                             "\nNetCDF: ", has_netcdf() ? "yes" : "no");
}

}  // namespace driver
