find_package(benchmark CONFIG QUIET)
find_library(TTKIN_OPENBLAS_LIBRARY openblas)
find_library(TTKIN_FFTW_LIBRARY fftw3)
if(NOT benchmark_FOUND OR NOT TTKIN_OPENBLAS_LIBRARY OR NOT TTKIN_FFTW_LIBRARY)
  message(STATUS "The benchmarks are left out: they need Google Benchmark, OpenBLAS and FFTW "
                 "(libbenchmark-dev, libopenblas-dev, libfftw3-dev).")
  return()
endif()

add_executable(benchmarks kernels.cpp solvers.cpp steps.cpp turns.cpp accuracy.cpp tube.cpp coulomb.cpp cluster.cpp)
set_target_properties(benchmarks PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_link_libraries(benchmarks PRIVATE ttkin_solver benchmark::benchmark_main ${TTKIN_OPENBLAS_LIBRARY}
                                         ${TTKIN_FFTW_LIBRARY})
if(TARGET ttkin_simulate)
  target_sources(benchmarks PRIVATE case_files.cpp)
  target_link_libraries(benchmarks PRIVATE ttkin_simulate)
endif()
