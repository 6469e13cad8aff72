# ttkin::openmp, ttkin::io and ttkin::mpi: each is ttkin::ttkin with one more dependency, and exists if that is found.

function(ttkin_add_optional name)
  if(NOT TARGET ttkin::${name})
    add_library(ttkin::${name} INTERFACE IMPORTED)
    # Under FetchContent the targets must be seen from the parent's folder.
    if(TARGET ttkin)
      set_target_properties(ttkin::${name} PROPERTIES IMPORTED_GLOBAL TRUE)
    endif()
    target_link_libraries(ttkin::${name} INTERFACE ttkin::ttkin ${ARGN})
  endif()
endfunction()

find_package(OpenMP QUIET COMPONENTS CXX)
if(OpenMP_CXX_FOUND)
  ttkin_add_optional(openmp OpenMP::OpenMP_CXX)
endif()

# ttkin::compiled holds Simulation<double> and Plasma<double>. It is built in the user's own project, if something
# links it, so that it has that project's flags.
function(ttkin_add_compiled name)
  add_library(${name} STATIC EXCLUDE_FROM_ALL ${ttkin_INCLUDE_DIR}/ttkin/compiled/simulation.cpp
                                              ${ttkin_INCLUDE_DIR}/ttkin/compiled/plasma.cpp)
  target_compile_definitions(${name} PUBLIC TTKIN_COMPILED)
  target_link_libraries(${name} PUBLIC ttkin::ttkin $<TARGET_NAME_IF_EXISTS:ttkin::openmp>)
  set_target_properties(${name} PROPERTIES UNITY_BUILD OFF)
endfunction()

if(NOT TARGET ttkin_compiled)
  ttkin_add_compiled(ttkin_compiled)
  add_library(ttkin::compiled ALIAS ttkin_compiled)
endif()

find_package(ZLIB QUIET)
find_path(TTKIN_NETCDF_INCLUDE_DIR netcdf.h)
find_library(TTKIN_NETCDF_LIBRARY netcdf)
if(ZLIB_FOUND AND TTKIN_NETCDF_INCLUDE_DIR AND TTKIN_NETCDF_LIBRARY)
  ttkin_add_optional(io ${TTKIN_NETCDF_LIBRARY} ZLIB::ZLIB ${CMAKE_DL_LIBS})
  target_include_directories(ttkin::io INTERFACE ${TTKIN_NETCDF_INCLUDE_DIR})
endif()

find_package(MPI QUIET COMPONENTS CXX)
if(MPI_CXX_FOUND)
  ttkin_add_optional(mpi MPI::MPI_CXX)
endif()
