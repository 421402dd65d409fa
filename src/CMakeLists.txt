# Each folder is compiled as one unit, since most of a small file's time goes into the containers
# and the formatting that its neighbours need too. So the files of a folder must not use one name for
# two things, even in their unnamed namespaces. tests/e2e/test_layers.py says which folder may
# include which.
#
# These folders run once for a study, a point or a step of a search, and are compiled lightly.
set(light_folders analysis field methods methods/calibration methods/fit methods/solve models
                  models/imperial/planning scenario study)
# These run for each row or each setting, and are compiled at -O2. All others are at -O3.
set(middling_folders cli compartments design parallel results results/hdf5 scenario/tables simulation)

function(fadeout_objects name)
  add_library(${name} OBJECT ${ARGN})
  target_link_libraries(${name} PRIVATE fadeout_flags)
  set_target_properties(${name} PROPERTIES
    POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
endfunction()

# Nearly every folder includes these, and parsing them takes longer than compiling a small one.
file(CONFIGURE OUTPUT empty.cpp CONTENT "")
fadeout_objects(fadeout_headers EXCLUDE_FROM_ALL ${CMAKE_CURRENT_BINARY_DIR}/empty.cpp)
target_precompile_headers(fadeout_headers PRIVATE
  <algorithm> <array> <atomic> <chrono> <cmath> <condition_variable> <deque> <filesystem> <fstream>
  <functional> <map> <memory> <mutex> <numeric> <optional> <set> <span> <sstream> <string> <thread>
  <variant> <vector> <fmt/format.h> scenario/scenario.hpp)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
list(FILTER sources EXCLUDE REGEX "^bindings/|/(main|library)\\.cpp$")
list(TRANSFORM sources REPLACE "/[^/]*$" "" OUTPUT_VARIABLE folders)
list(REMOVE_DUPLICATES folders)

# This library has all the code. A program takes from it what it uses.
add_library(fadeout_parts STATIC)
set_target_properties(fadeout_parts PROPERTIES LINKER_LANGUAGE CXX)
target_link_libraries(fadeout_parts PUBLIC fadeout_flags)

foreach(folder IN LISTS folders)
  set(own ${sources})
  list(FILTER own INCLUDE REGEX "^${folder}/[^/]*$")
  string(REPLACE / _ name fadeout/${folder})
  fadeout_objects(${name} ${own})
  if(folder IN_LIST light_folders)
    fadeout_compile_lightly(${name})
  elseif(folder IN_LIST middling_folders)
    target_compile_options(${name} PRIVATE $<$<CONFIG:Release>:-O2>)
  endif()
  if(FADEOUT_BY_FOLDER)
    set_target_properties(${name} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
    target_precompile_headers(${name} REUSE_FROM fadeout_headers)
  endif()
  target_sources(fadeout_parts PRIVATE $<TARGET_OBJECTS:${name}>)
endforeach()

# Compiles a folder with a library's headers, and links every program with that library.
function(fadeout_uses folder)
  target_link_libraries(fadeout_${folder} PRIVATE ${ARGN})
  target_link_libraries(fadeout_parts PRIVATE ${ARGN})
endfunction()

fadeout_uses(random hwy::hwy)
# Highway compiles these once for each instruction set, by making them include themselves.
set_source_files_properties(random/binomial_simd.cpp random/flags.cpp random/lane_words.cpp
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)

fadeout_uses(scenario tomlplusplus::tomlplusplus ${UTF8PROC_LIBRARY} Iconv::Iconv)
target_include_directories(fadeout_scenario SYSTEM PRIVATE ${UTF8PROC_INCLUDE_DIR})

# The tests replace this file with a copy that is built for another MPI.
set_source_files_properties(parallel/communicator.cpp PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
if(FADEOUT_MPI)
  set_source_files_properties(parallel/communicator.cpp PROPERTIES COMPILE_DEFINITIONS FADEOUT_MPI)
  fadeout_uses(parallel MPI::MPI_CXX)
endif()
# A C library before glibc 2.34, as on RHEL 8, keeps timer_create in librt.
include(CheckSymbolExists)
check_symbol_exists(timer_create time.h C_LIBRARY_HAS_TIMERS)
if(NOT C_LIBRARY_HAS_TIMERS)
  target_link_libraries(fadeout_parts PRIVATE rt)
endif()

fadeout_uses(results_hdf5 hdf5::hdf5 hdf5::hdf5_hl ZLIB::ZLIB)
if(HDF5_IS_PARALLEL)
  fadeout_uses(results_hdf5 MPI::MPI_CXX)
endif()
fadeout_uses(methods_fit NLopt::nlopt)
include(${PROJECT_SOURCE_DIR}/cmake/Examples.cmake)

fadeout_uses(cli Boost::program_options)
target_compile_definitions(fadeout_cli PRIVATE FADEOUT_DATA_FROM_BIN="${data_from_bin}"
  FADEOUT_FLAVOUR="$<IF:$<BOOL:${FADEOUT_MPI}>,with,without> MPI")

add_executable(fadeout_program cli/main.cpp)
target_link_libraries(fadeout_program PRIVATE fadeout_parts)
set_target_properties(fadeout_program PROPERTIES
  OUTPUT_NAME fadeout RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/src/report ${PROJECT_BINARY_DIR}/report SYMBOLIC)

# The installed library shows its public headers' classes and nothing else, so its users need none of
# the dependencies' headers.
add_library(fadeout SHARED study/library.cpp)
target_link_libraries(fadeout PRIVATE fadeout_parts)
target_link_options(fadeout PRIVATE LINKER:--exclude-libs,ALL LINKER:--as-needed)
target_compile_features(fadeout PUBLIC cxx_std_20)
fadeout_compile_lightly(fadeout)
target_include_directories(fadeout PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(fadeout PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
  CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
if(FADEOUT_BY_FOLDER)
  target_precompile_headers(fadeout REUSE_FROM fadeout_headers)
endif()
