find_package(Catch2 CONFIG QUIET)
if(NOT Catch2_FOUND)
  message(WARNING "The tests are left out: they need Catch2 2 or 3 (catch2).")
  return()
endif()

add_library(ttkin_test_main OBJECT support/main.cpp)
target_include_directories(ttkin_test_main PUBLIC .)
target_link_libraries(ttkin_test_main PUBLIC Catch2::Catch2 ttkin_development)
# Catch2 2 is compiled here, and optimising it takes far longer than it saves.
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  target_compile_options(ttkin_test_main PRIVATE -O0)
endif()

# Each executable is one translation unit, so that the library's templates are compiled once for it.
function(ttkin_add_test name)
  add_executable(${name} ${ARGN})
  set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
  target_link_libraries(${name} PRIVATE ttkin_test_main)
  add_test(NAME ${name} COMMAND ${name})
  set_tests_properties(${name} PROPERTIES LABELS unit)
endfunction()

ttkin_add_test(
  point_tests unit/kernels_test.cpp unit/factorizations_test.cpp unit/sylvester_test.cpp unit/train_test.cpp
  unit/stepper_test.cpp unit/collisions_test.cpp unit/moments_test.cpp unit/space_test.cpp
  unit/potential_test.cpp unit/exact_sum_test.cpp unit/anisotropic_test.cpp unit/cgroups_test.cpp)
ttkin_add_test(
  simulation_tests unit/full_tensor_test.cpp unit/simulation_test.cpp unit/boundary_test.cpp unit/failure_test.cpp
  unit/shock_test.cpp unit/single_precision_test.cpp unit/step_control_test.cpp unit/silent_errors_test.cpp
  unit/threads_test.cpp unit/team_test.cpp unit/fluid_limit_test.cpp unit/fifth_order_test.cpp unit/vacuum_test.cpp
  unit/default_method_test.cpp unit/mixture_test.cpp unit/plasma_test.cpp unit/magnetic_test.cpp unit/maxwell_test.cpp
  unit/coulomb_test.cpp unit/coulomb_stage_test.cpp unit/own_term_test.cpp
  unit/heat_bath_test.cpp unit/pulse_test.cpp unit/sides_test.cpp
  unit/quasineutral_test.cpp unit/sheath_test.cpp unit/electrodes_test.cpp unit/fixed_species_test.cpp)
# Runs in float come from the headers. So do those in double where no driver needs the compiled solver, since that
# would repeat much of this unit.
if(TTKIN_BUILD_EXAMPLES)
  target_link_libraries(simulation_tests PRIVATE ttkin_solver)
  target_compile_definitions(simulation_tests PRIVATE TTKIN_DETAIL_DEFINITIONS)
endif()
if(TARGET ttkin::io)
  target_sources(simulation_tests PRIVATE unit/files_test.cpp)
  target_link_libraries(simulation_tests PRIVATE ttkin::io)
endif()
# For ThreadSanitizer, which has nothing to find in the others.
add_executable(thread_tests EXCLUDE_FROM_ALL unit/threads_test.cpp unit/team_test.cpp)
target_link_libraries(thread_tests PRIVATE ttkin_test_main)
ttkin_add_test(allocation_tests allocation/allocation_test.cpp)
target_link_libraries(allocation_tests PRIVATE ttkin_solver)
add_subdirectory(release)

if(NOT TARGET ttkin_input)
  return()
endif()
ttkin_add_test(input_tests input/text_file_test.cpp input/case_file_test.cpp input/profile_table_test.cpp)
target_link_libraries(input_tests PRIVATE ttkin_input)
if(TARGET ttkin_cases)
  find_package(Threads REQUIRED)
  target_sources(input_tests PRIVATE input/formula_test.cpp input/plasma_case_test.cpp)
  target_link_libraries(input_tests PRIVATE ttkin_cases Threads::Threads)
endif()

# The drivers' tests preload these, to make the disk fail or pass for a network's.
if(CMAKE_SYSTEM_NAME STREQUAL "Linux")
  add_library(failing_disk MODULE support/failing_disk.cpp)
  target_link_libraries(failing_disk PRIVATE ${CMAKE_DL_LIBS})
  add_library(network_disk MODULE support/network_disk.cpp)
endif()

# A virtual environment on the path often hides the system's packages.
foreach(python python3 /usr/bin/python3)
  execute_process(COMMAND ${python} -c "import pytest, matplotlib, xarray, netCDF4" RESULT_VARIABLE missing
                  OUTPUT_QUIET ERROR_QUIET)
  if(missing EQUAL 0 AND TARGET ttkin::io)
    # In two parts, which run side by side.
    set(pytest ${python} -m pytest -q -p no:cacheprovider ${CMAKE_CURRENT_SOURCE_DIR}/drivers)
    add_test(NAME driver_tests COMMAND ${pytest} -k "not test_simulate")
    add_test(NAME simulate_tests COMMAND ${pytest} -k test_simulate)
    set_tests_properties(driver_tests simulate_tests PROPERTIES ENVIRONMENT TTKIN_BUILD=${PROJECT_BINARY_DIR} COST 1000)
    return()
  endif()
endforeach()
message(WARNING "The drivers' tests are left out: they need NetCDF, and Python with pytest, matplotlib, xarray and netCDF4.")
