# Installs the build in BUILD, and configures the project of this folder against it.
function(run)
  execute_process(COMMAND ${CMAKE_COMMAND} ${ARGN} RESULT_VARIABLE failed OUTPUT_QUIET)
  if(failed)
    message(FATAL_ERROR "failed: cmake ${ARGN}")
  endif()
endfunction()

set(scratch ${BUILD}/tests/release/package)
file(REMOVE_RECURSE ${scratch})
run(--install ${BUILD} --prefix ${scratch}/prefix)
run(-S ${CMAKE_CURRENT_LIST_DIR} -B ${scratch}/build -DCMAKE_PREFIX_PATH=${scratch}/prefix -DVERSION=${VERSION}
    -DEigen3_DIR=${Eigen3_DIR} -DCMAKE_CXX_COMPILER=${COMPILER})
file(REMOVE_RECURSE ${scratch})
