# ttkin_development: the library with the flags of the project's own programs, none of which reach users.

if(top_level AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "" FORCE)
endif()
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_CXX_STANDARD 17)

add_library(ttkin_development INTERFACE)
target_link_libraries(ttkin_development INTERFACE ttkin::ttkin $<TARGET_NAME_IF_EXISTS:ttkin::openmp>)
target_compile_definitions(ttkin_development INTERFACE OMPI_SKIP_MPICXX MPICH_SKIP_MPICXX)

# ttkin::compiled with those flags, so that the solver is compiled once for all drivers, tests and benchmarks.
ttkin_add_compiled(ttkin_solver)
target_link_libraries(ttkin_solver PUBLIC ttkin_development)

if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  # The kernels are unrolled by hand, so -O3 only lengthens the build.
  string(REPLACE "-O3" "-O2" CMAKE_CXX_FLAGS_RELEASE "${CMAKE_CXX_FLAGS_RELEASE}")
  target_compile_options(ttkin_development INTERFACE -Wall -Wextra -Wpedantic -Wshadow $<$<BOOL:${TTKIN_WERROR}>:-Werror>)
  # GCC 12 warns about its own AVX-512 intrinsics wherever Eigen uses them.
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION MATCHES "^12\\.")
    target_compile_options(ttkin_development INTERFACE -Wno-maybe-uninitialized -Wno-uninitialized)
  endif()
  include(CheckCXXCompilerFlag)
  check_cxx_compiler_flag(-march=native TTKIN_HAS_MARCH_NATIVE)
  if(TTKIN_NATIVE AND TTKIN_HAS_MARCH_NATIVE)
    target_compile_options(ttkin_development INTERFACE -march=native)
  endif()
endif()
