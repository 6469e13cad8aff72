find_package(CLI11 CONFIG QUIET)
find_package(tomlplusplus CONFIG QUIET)
if(NOT CLI11_FOUND OR NOT tomlplusplus_FOUND)
  message(WARNING "The drivers are left out: they need CLI11 and toml++ (libcli11-dev, libtomlplusplus-dev).")
  return()
endif()

# The readers of users' files, which have tests of their own.
add_library(
  ttkin_input STATIC
  driver/input/case_file.cpp driver/input/case_writer.cpp driver/input/encoding.cpp driver/input/profile_header.cpp
  driver/input/profile_spacing.cpp driver/input/profile_table.cpp driver/input/text_file.cpp)
set_target_properties(ttkin_input PROPERTIES UNITY_BUILD ON)
target_include_directories(ttkin_input PUBLIC .)
target_link_libraries(ttkin_input PUBLIC ttkin_development PRIVATE tomlplusplus::tomlplusplus)

# The reader of simulate's case files. Only simulate needs muParser.
find_package(muparser CONFIG QUIET)
if(TARGET muparser::muparser)
  add_library(
    ttkin_cases STATIC
    driver/simulate/case_tree.cpp driver/simulate/case_value.cpp driver/simulate/formula.cpp
    driver/simulate/formula_tokens.cpp driver/simulate/plasma_case.cpp driver/simulate/read_collisions.cpp
    driver/simulate/read_constants.cpp driver/simulate/read_space.cpp driver/simulate/read_species.cpp)
  set_target_properties(ttkin_cases PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_link_libraries(ttkin_cases PUBLIC ttkin_input PRIVATE muparser::muparser tomlplusplus::tomlplusplus)
else()
  message(WARNING "The driver simulate is left out: it needs muParser (libmuparser-dev).")
endif()

# What all drivers share.
add_library(
  ttkin_driver STATIC
  driver/run.cpp driver/command_line.cpp driver/folder.cpp driver/launch.cpp driver/one_species.cpp
  driver/recorder.cpp driver/result_files.cpp driver/settings.cpp driver/shared_flags.cpp driver/summary.cpp driver/tables.cpp)
target_link_libraries(ttkin_driver PUBLIC ttkin_input ttkin_solver PRIVATE CLI11::CLI11)
# Parsing Eigen is most of a small file's compile time.
set_target_properties(ttkin_driver PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
if(TARGET ttkin::io)
  target_sources(ttkin_driver PRIVATE driver/netcdf_files.cpp)
  set_source_files_properties(driver/netcdf_files.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_link_libraries(ttkin_driver PRIVATE ttkin::io)
else()
  target_sources(ttkin_driver PRIVATE driver/no_netcdf.cpp)
  message(STATUS "The drivers will have no snapshots or checkpoints: NetCDF (libnetcdf-dev) was not found.")
endif()
if(TARGET ttkin::mpi)
  target_compile_definitions(ttkin_driver PRIVATE TTKIN_DRIVERS_USE_MPI)
  target_link_libraries(ttkin_driver PRIVATE ttkin::mpi)
else()
  message(STATUS "The drivers will run on one process: MPI (libopenmpi-dev) was not found.")
endif()

foreach(name homogeneous inhomogeneous landau two_stream heat shock_tube couette relaxation vortex)
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE ttkin_driver)
endforeach()

if(TARGET ttkin_cases)
  # From a case to a Plasma. The benchmarks use it too.
  add_library(
    ttkin_simulate STATIC
    driver/simulate/case_checks.cpp driver/simulate/case_samples.cpp driver/simulate/plasma_model.cpp
    driver/simulate/plasma_setup.cpp driver/simulate/value_checks.cpp)
  set_target_properties(ttkin_simulate PROPERTIES UNITY_BUILD ON)
  target_link_libraries(ttkin_simulate PUBLIC ttkin_driver ttkin_cases)
  add_executable(simulate simulate.cpp)
  target_link_libraries(simulate PRIVATE ttkin_simulate)
endif()

foreach(name own_solver oblique_diffusion)
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE ttkin_development)
endforeach()
