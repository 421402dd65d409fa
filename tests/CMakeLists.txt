# The program with one more model, which tests/e2e/test_new_model.py takes through every method.
add_executable(fadeout_with_test_model new_model/logistic.cpp)
target_link_libraries(fadeout_with_test_model PRIVATE fadeout_parts)
set_target_properties(fadeout_with_test_model PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})

# The program with MPICH in place of the MPI that was found, for the tests of layouts and launchers.
# Only one file calls MPI, and this copy of it is linked ahead of the library's.
find_package(PkgConfig QUIET)
if(FADEOUT_MPI AND PkgConfig_FOUND AND NOT HDF5_IS_PARALLEL)
  pkg_check_modules(MPICH QUIET mpich)
endif()
if(MPICH_FOUND)
  find_library(MPICH_LIBRARY NAMES mpich mpi HINTS ${MPICH_LIBRARY_DIRS})
  add_executable(fadeout_with_mpich ../src/cli/main.cpp ../src/parallel/communicator.cpp)
  target_compile_definitions(fadeout_with_mpich PRIVATE FADEOUT_MPI MPICH_SKIP_MPICXX)
  target_include_directories(fadeout_with_mpich SYSTEM PRIVATE ${MPICH_INCLUDE_DIRS})
  target_link_libraries(fadeout_with_mpich PRIVATE ${MPICH_LIBRARY} fadeout_parts)
  target_link_options(fadeout_with_mpich PRIVATE LINKER:--as-needed)
  set_target_properties(fadeout_with_mpich PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR} EXPORT_COMPILE_COMMANDS OFF)
endif()

find_package(Catch2 QUIET)
if(NOT Catch2_FOUND)
  message(STATUS "Catch2 is missing, so the unit tests are left out")
  return()
endif()

# One program, built a part at a time like the product.
add_executable(unit_tests support/simulate.cpp)
foreach(part IN ITEMS random scenario design stats models individuals parallel results methods study)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${part}/*.cpp)
  target_sources(unit_tests PRIVATE ${sources})
  set_source_files_properties(${sources} PROPERTIES UNITY_GROUP ${part})
  add_test(NAME ${part} COMMAND unit_tests [${part}])
endforeach()
# The oracles visit every person on every day, which takes most of their tests' time.
set_source_files_properties(individuals/plain_falciparum.cpp individuals/plain_vivax.cpp PROPERTIES
  COMPILE_OPTIONS -O2 SKIP_PRECOMPILE_HEADERS ON)
set_tests_properties(models individuals methods PROPERTIES LABELS slow)
set_target_properties(unit_tests PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
target_include_directories(unit_tests PRIVATE .)
target_compile_options(unit_tests PRIVATE -O1)
target_precompile_headers(unit_tests PRIVATE support/catch.hpp support/simulate.hpp)
target_link_libraries(unit_tests PRIVATE fadeout_parts)
if(TARGET Catch2::Catch2WithMain)
  target_link_libraries(unit_tests PRIVATE Catch2::Catch2WithMain)
else()
  file(CONFIGURE OUTPUT main.cpp CONTENT "#define CATCH_CONFIG_MAIN\n#include <catch2/catch.hpp>\n")
  target_sources(unit_tests PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/main.cpp)
  set_source_files_properties(${CMAKE_CURRENT_BINARY_DIR}/main.cpp PROPERTIES
    SKIP_PRECOMPILE_HEADERS ON)
endif()
