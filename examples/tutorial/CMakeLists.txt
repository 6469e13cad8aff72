cmake_minimum_required(VERSION 3.16)
project(my_solver CXX)

find_package(ttkin REQUIRED)

add_executable(ion_wave ion_wave.cpp)
target_link_libraries(ion_wave PRIVATE ttkin::compiled)

add_executable(hot_wall hot_wall.cpp)
target_link_libraries(hot_wall PRIVATE ttkin::compiled)

if(TARGET ttkin::io AND TARGET ttkin::mpi)
  add_executable(long_run long_run.cpp)
  target_link_libraries(long_run PRIVATE ttkin::compiled ttkin::io ttkin::mpi)
endif()
