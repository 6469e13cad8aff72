# A project outside the checkout that fetches ttkin from the git URL TTKIN_URL.
cmake_minimum_required(VERSION 3.16)
project(consumer CXX)

include(FetchContent)
FetchContent_Declare(ttkin GIT_REPOSITORY ${TTKIN_URL} GIT_TAG main)
FetchContent_MakeAvailable(ttkin)

if(TARGET ttkin_development OR CMAKE_BUILD_TYPE)
  message(FATAL_ERROR "ttkin brought its own programs or build type along")
endif()

# Both include every header, so a definition that is not inline fails to link.
add_executable(two_units main.cpp other.cpp)
target_link_libraries(two_units PRIVATE ttkin::ttkin ttkin::io ttkin::mpi)

# Two species from the headers alone.
add_executable(ion_wave ${ttkin_SOURCE_DIR}/examples/tutorial/ion_wave.cpp)
target_link_libraries(ion_wave PRIVATE ttkin::ttkin)
