add_executable(interface_program interface_program.cpp)
target_link_libraries(interface_program PRIVATE ttkin_development)
if(TARGET ttkin::io)
  target_link_libraries(interface_program PRIVATE ttkin::io)
  target_compile_definitions(interface_program PRIVATE WITH_IO)
endif()
if(TARGET ttkin::mpi)
  target_link_libraries(interface_program PRIVATE ttkin::mpi)
  target_compile_definitions(interface_program PRIVATE WITH_MPI)
endif()
# Its runs are tiny, so the time to compile it is all that counts.
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  target_compile_options(interface_program PRIVATE -O0)
endif()

add_test(NAME released_interface COMMAND interface_program ${PROJECT_SOURCE_DIR}/tests/data/release/interface.txt)

add_executable(plasma_program plasma_program.cpp)
target_link_libraries(plasma_program PRIVATE ttkin_solver)
if(TARGET ttkin::io)
  target_link_libraries(plasma_program PRIVATE ttkin::io)
  target_compile_definitions(plasma_program PRIVATE WITH_IO)
endif()
if(CMAKE_CXX_COMPILER_ID MATCHES "GNU|Clang")
  target_compile_options(plasma_program PRIVATE -O0)
endif()
add_test(NAME released_plasma_interface COMMAND plasma_program ${PROJECT_SOURCE_DIR}/tests/data/release2/interface.txt)

# Projects ask for the version that they were written for.
if(TTKIN_INSTALL)
  add_test(NAME released_package
           COMMAND ${CMAKE_COMMAND} -DBUILD=${PROJECT_BINARY_DIR} -DVERSION=${PROJECT_VERSION} -DEigen3_DIR=${Eigen3_DIR}
                   -DCOMPILER=${CMAKE_CXX_COMPILER} -P ${CMAKE_CURRENT_SOURCE_DIR}/package/check.cmake)
endif()
