# A user's project, written for the releases that called themselves 0.1.0.
cmake_minimum_required(VERSION 3.16)
project(user CXX)

find_package(ttkin 99 QUIET)
if(ttkin_FOUND)
  message(FATAL_ERROR "ttkin ${ttkin_VERSION} passes for version 99")
endif()

find_package(ttkin 0.1 REQUIRED)
if(NOT ttkin_VERSION VERSION_EQUAL VERSION OR NOT TARGET ttkin::ttkin OR NOT TARGET ttkin::compiled)
  message(FATAL_ERROR "found ttkin ${ttkin_VERSION} in ${ttkin_DIR}, and not ${VERSION} with its targets")
endif()
