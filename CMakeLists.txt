cmake_minimum_required(VERSION 3.22)
project(fadeout VERSION 1.0.0 LANGUAGES C CXX
        DESCRIPTION "Ensemble runner for stochastic malaria models")

option(FADEOUT_MPI "Run over MPI ranks as well as threads" ON)
option(FADEOUT_TESTS "Build the tests, if Catch2 is there" ON)
option(FADEOUT_WERROR "Treat warnings as errors" OFF)
option(FADEOUT_SANITIZE "Build with the address and undefined-behaviour sanitizers" OFF)
option(FADEOUT_FUZZ "Build the libFuzzer targets; needs Clang" OFF)

if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)
include(cmake/Flags.cmake)

file(RELATIVE_PATH data_from_bin ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_DATADIR}/fadeout)

add_subdirectory(src)
add_subdirectory(tools/bench)
if(FADEOUT_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
add_subdirectory(tests/fuzz)
include(cmake/Install.cmake)
