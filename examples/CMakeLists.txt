find_package(CLI11 CONFIG QUIET)
find_package(tomlplusplus CONFIG QUIET)
if(NOT CLI11_FOUND OR NOT tomlplusplus_FOUND)
  message(WARNING "The drivers are left out: they need CLI11 and toml++ (libcli11-dev, libtomlplusplus-dev).")
  return()
endif()

# The readers of users' files, which have tests of their own.
add_library(
  ttkin_input STATIC
  driver/reading/toml/case_file.cpp driver/reading/toml/case_tree.cpp driver/reading/toml/case_writer.cpp
  driver/reading/text/encoding.cpp driver/reading/profile/profile_header.cpp driver/reading/profile/profile_spacing.cpp
  driver/reading/profile/profile_table.cpp driver/reading/text/text_file.cpp)
set_target_properties(ttkin_input PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
target_include_directories(ttkin_input PUBLIC .)
target_link_libraries(ttkin_input PUBLIC ttkin_development PRIVATE tomlplusplus::tomlplusplus)

# The reader of simulate's case files. Only simulate needs muParser.
find_package(muparser CONFIG QUIET)
if(TARGET muparser::muparser)
  add_library(
    ttkin_cases STATIC
    driver/reading/plasma/case_value.cpp driver/reading/formula/bounds.cpp driver/reading/formula/expression.cpp
    driver/reading/formula/formula.cpp driver/reading/formula/formula_tokens.cpp driver/reading/plasma/plasma_case.cpp
    driver/reading/plasma/read_collisions.cpp driver/reading/plasma/read_constants.cpp
    driver/reading/plasma/read_space.cpp driver/reading/plasma/read_species.cpp driver/reading/plasma/read_units.cpp)
  set_target_properties(ttkin_cases PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_link_libraries(ttkin_cases PUBLIC ttkin_input PRIVATE muparser::muparser)
else()
  message(WARNING "The driver simulate is left out: it needs muParser (libmuparser-dev).")
endif()

# What all drivers share.
add_library(
  ttkin_driver STATIC
  driver/running/run.cpp driver/reading/flags/command_line.cpp driver/results/folder.cpp driver/running/launch.cpp
  driver/running/one_species.cpp driver/results/recorder.cpp driver/results/result_files.cpp
  driver/reading/flags/settings.cpp driver/reading/flags/shared_flags.cpp driver/results/summary.cpp
  driver/results/tables.cpp driver/results/growing_table.cpp driver/results/error_report.cpp
  driver/results/folder_lock.cpp)
find_package(Threads REQUIRED)
target_link_libraries(ttkin_driver PUBLIC ttkin_input ttkin_solver PRIVATE CLI11::CLI11 Threads::Threads)
# Parsing Eigen is most of a small file's compile time.
set_target_properties(ttkin_driver PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
if(TARGET ttkin::io)
  target_sources(ttkin_driver PRIVATE driver/results/netcdf_files.cpp)
  set_source_files_properties(driver/results/netcdf_files.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  target_link_libraries(ttkin_driver PRIVATE ttkin::io)
else()
  target_sources(ttkin_driver PRIVATE driver/results/no_netcdf.cpp)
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
    driver/running/plasma/case_checks.cpp driver/running/plasma/case_formulas.cpp driver/running/plasma/case_samples.cpp
    driver/running/plasma/case_warnings.cpp driver/running/plasma/resolution.cpp driver/running/plasma/time_features.cpp
    driver/running/plasma/plasma_model.cpp driver/running/plasma/plasma_setup.cpp
    driver/running/plasma/plasma_reports.cpp driver/running/plasma/plasma_scales.cpp
    driver/running/plasma/value_checks.cpp driver/running/plasma/distribution_survey.cpp
    driver/running/plasma/plasma_start.cpp driver/running/plasma/case_run.cpp driver/running/grids/gas_range.cpp
    driver/running/grids/distribution_range.cpp driver/running/grids/grid_needs.cpp
    driver/running/grids/grid_choice.cpp driver/running/grids/widening.cpp driver/running/errors/repeats.cpp
    driver/running/errors/differences.cpp driver/running/errors/estimation.cpp driver/running/plasma/side_pressures.cpp
    driver/running/plasma/incoming_light.cpp)
  set_target_properties(ttkin_simulate PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_link_libraries(ttkin_simulate PUBLIC ttkin_driver ttkin_cases)
  add_executable(simulate simulate.cpp)
  target_link_libraries(simulate PRIVATE ttkin_simulate)
endif()

foreach(name own_solver oblique_diffusion)
  add_executable(${name} ${name}.cpp)
  target_link_libraries(${name} PRIVATE ttkin_development)
endforeach()
add_executable(radio_heating radio_heating.cpp)
target_link_libraries(radio_heating PRIVATE ttkin_solver)

if(TTKIN_INSTALL AND TARGET simulate)
  set(shared ${CMAKE_INSTALL_DATADIR}/ttkin)
  file(RELATIVE_PATH shared_from_programs ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/ttkin)
  configure_file(${PROJECT_SOURCE_DIR}/.cmake/ttkin-plot.in ttkin-plot @ONLY)
  # A plain copy keeps the paths of the libraries that it was linked with, such as a cluster's modules. It is optional,
  # since the headers install without a build.
  install(PROGRAMS $<TARGET_FILE:simulate> DESTINATION ${CMAKE_INSTALL_BINDIR} RENAME ttkin OPTIONAL)
  install(CODE "if(NOT EXISTS \"$<TARGET_FILE:simulate>\")
                  message(STATUS \"The program ttkin is left out: build the target simulate first.\")
                endif()")
  install(PROGRAMS ${CMAKE_CURRENT_BINARY_DIR}/ttkin-plot DESTINATION ${CMAKE_INSTALL_BINDIR})
  install(FILES plot.py checkpoint.py DESTINATION ${shared})
  install(DIRECTORY cases plotting DESTINATION ${shared} FILES_MATCHING PATTERN *.toml PATTERN *.py
          PATTERN __pycache__ EXCLUDE)
endif()
