# Parsing these takes longer than compiling most of our files, so each part precompiles them.
set(common_headers
  <algorithm> <array> <atomic> <chrono> <cmath> <condition_variable> <deque> <filesystem>
  <functional> <map> <memory> <mutex> <numeric> <optional> <span> <string> <thread> <variant>
  <vector> <fmt/core.h>)

# One static library per part. A part links only parts below it; tests/e2e/test_layers.py holds the
# includes to the same rule.
function(fadeout_part name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/(main|library)\\.cpp$")
  add_library(fadeout_${name} STATIC ${sources})
  target_link_libraries(fadeout_${name} PUBLIC fadeout_flags ${ARGN})
  set_target_properties(fadeout_${name} PROPERTIES
    POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  target_precompile_headers(fadeout_${name} PRIVATE ${common_headers})
endfunction()

fadeout_part(random hwy::hwy)
fadeout_part(scenario tomlplusplus::tomlplusplus)
target_link_libraries(fadeout_scenario PRIVATE ${UTF8PROC_LIBRARY} Iconv::Iconv)
target_include_directories(fadeout_scenario SYSTEM PRIVATE ${UTF8PROC_INCLUDE_DIR})

fadeout_part(simulation fadeout_random fadeout_scenario)
fadeout_part(design fadeout_random fadeout_scenario)
fadeout_part(stats fadeout_random fadeout_scenario)

fadeout_part(compartments fadeout_simulation)
fadeout_part(models fadeout_compartments)

fadeout_part(parallel fadeout_scenario fadeout_stats OpenMP::OpenMP_CXX Threads::Threads)
if(FADEOUT_MPI)
  set_source_files_properties(parallel/communicator.cpp PROPERTIES COMPILE_DEFINITIONS FADEOUT_MPI)
  target_link_libraries(fadeout_parallel PRIVATE MPI::MPI_CXX)
endif()
fadeout_part(results fadeout_simulation fadeout_design fadeout_stats)
target_link_libraries(fadeout_results PRIVATE hdf5::hdf5 hdf5::hdf5_hl Threads::Threads ZLIB::ZLIB)
if(HDF5_IS_PARALLEL)
  target_link_libraries(fadeout_results PRIVATE MPI::MPI_CXX)
endif()

fadeout_part(methods fadeout_models fadeout_parallel fadeout_results NLopt::nlopt)
fadeout_part(analysis fadeout_models fadeout_results)
fadeout_part(field fadeout_models fadeout_results)

fadeout_part(study fadeout_methods fadeout_analysis fadeout_field)

fadeout_part(cli fadeout_study Boost::program_options)
include(${PROJECT_SOURCE_DIR}/cmake/Examples.cmake)

target_compile_definitions(fadeout_cli PRIVATE FADEOUT_DATA_FROM_BIN="${data_from_bin}"
  FADEOUT_FLAVOUR="$<IF:$<BOOL:${FADEOUT_MPI}>,with,without> MPI")

add_executable(fadeout_program cli/main.cpp)
target_link_libraries(fadeout_program PRIVATE fadeout_cli)
set_target_properties(fadeout_program PROPERTIES
  OUTPUT_NAME fadeout RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/src/report ${PROJECT_BINARY_DIR}/report SYMBOLIC)

# The installed library shows its public headers' classes and nothing else, so its users need none of
# the dependencies' headers.
add_library(fadeout SHARED study/library.cpp)
target_link_libraries(fadeout PRIVATE fadeout_study)
target_link_options(fadeout PRIVATE LINKER:--exclude-libs,ALL LINKER:--as-needed)
target_compile_features(fadeout PUBLIC cxx_std_20)
target_include_directories(fadeout PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(fadeout PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
  CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
