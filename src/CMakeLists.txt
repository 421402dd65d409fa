# A part is a folder of src/, a model, or the readers of tables. Its files are compiled together, since
# most of a small file's time goes into the containers and the formatting that its neighbours need
# too. So two files of a part must not use one name for different things, even in their unnamed
# namespaces. tests/e2e/test_layers.py says which part may include which.

# These files loop over people, days, runs or cells. They are compiled at -O3, and all others lightly.
set(fast_files
  analysis/allocation/allocation analysis/outcome_reader cli/column_printer cli/csv_printer cli/json_printer compartments/ individuals/
  methods/burden/ methods/ensemble/block_runner
  methods/ensemble/.*tall methods/ensemble/run_writer methods/fingerprints methods/splitting
  methods/inference/filter methods/inference/observer methods/inference/observation_laws methods/inference/weights
  models/[^/]*/ parallel/bytes parallel/packing parallel/records random/
  results/hdf5/fletcher scenario/tables/csv scenario/tables/thinning simulation/course simulation/timeline stats/)
set(except_files individuals/planning/ random/laws)

add_library(fadeout_libraries INTERFACE)
target_link_libraries(fadeout_libraries INTERFACE
  Boost::program_options EXPAT::EXPAT hdf5::hdf5 hdf5::hdf5_hl hwy::hwy Iconv::Iconv NLopt::nlopt
  tomlplusplus::tomlplusplus ${LIBZIP_LIBRARY} ${UTF8PROC_LIBRARY} ZLIB::ZLIB)
target_include_directories(fadeout_libraries SYSTEM INTERFACE
  ${LIBZIP_INCLUDE_DIR} ${UTF8PROC_INCLUDE_DIR})
if(MPI_FOUND)
  target_link_libraries(fadeout_libraries INTERFACE MPI::MPI_CXX)
endif()
# A C library before glibc 2.34, as on RHEL 8, keeps timer_create in librt.
include(CheckSymbolExists)
check_symbol_exists(timer_create time.h C_LIBRARY_HAS_TIMERS)
if(NOT C_LIBRARY_HAS_TIMERS)
  target_link_libraries(fadeout_libraries INTERFACE rt)
endif()

function(fadeout_unit name speed)
  add_library(${name} OBJECT EXCLUDE_FROM_ALL)
  target_link_libraries(${name} PRIVATE fadeout_flags fadeout_libraries)
  set_target_properties(${name} PROPERTIES
    POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
  if(speed STREQUAL light)
    fadeout_compile_lightly(${name})
  endif()
endfunction()

# Nearly every part includes these, and parsing them takes longer than compiling a small one. GCC can
# crash on a header that was precompiled with other optimisations, so each speed has its own.
file(CONFIGURE OUTPUT empty.cpp CONTENT "")
foreach(speed IN ITEMS fast light)
  fadeout_unit(fadeout_headers_${speed} ${speed})
  target_sources(fadeout_headers_${speed} PRIVATE ${CMAKE_CURRENT_BINARY_DIR}/empty.cpp)
  target_precompile_headers(fadeout_headers_${speed} PRIVATE
    <algorithm> <array> <atomic> <chrono> <cmath> <condition_variable> <deque> <filesystem>
    <functional> <map> <memory> <mutex> <numeric> <optional> <set> <span> <string> <thread> <variant>
    <vector> scenario/scenario.hpp)
endforeach()
target_precompile_headers(fadeout_headers_light PRIVATE <fstream> <sstream> <fmt/format.h>)

# This library has all the code. A program takes from it what it uses.
add_library(fadeout_parts STATIC)
set_target_properties(fadeout_parts PROPERTIES LINKER_LANGUAGE CXX)
target_link_libraries(fadeout_parts PUBLIC fadeout_flags PRIVATE fadeout_libraries)

file(GLOB_RECURSE sources CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.cpp)
list(FILTER sources EXCLUDE REGEX "^bindings/|/(main|library)\\.cpp$")
list(JOIN fast_files | fast)
list(JOIN except_files | except)
foreach(source IN LISTS sources)
  string(REGEX MATCH "^models/[^/]*/|^scenario/tables/|^[^/]*/" part ${source})
  set(speed light)
  if(source MATCHES "^(${fast})" AND NOT source MATCHES "^(${except})")
    set(speed fast)
  endif()
  string(REPLACE / _ unit fadeout/${part}${speed})
  if(NOT TARGET ${unit})
    fadeout_unit(${unit} ${speed})
    target_sources(fadeout_parts PRIVATE $<TARGET_OBJECTS:${unit}>)
    if(FADEOUT_BY_PART)
      set_target_properties(${unit} PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 0)
      target_precompile_headers(${unit} REUSE_FROM fadeout_headers_${speed})
    endif()
  endif()
  target_sources(${unit} PRIVATE ${source})
endforeach()

# Highway compiles the first three once for each instruction set, by making them include themselves.
# The tests replace the last with a copy that is built for another MPI.
set_source_files_properties(
  random/binomial_simd.cpp random/flags.cpp random/lane_words.cpp parallel/communicator.cpp
  PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
if(FADEOUT_MPI)
  set_source_files_properties(parallel/communicator.cpp PROPERTIES COMPILE_DEFINITIONS FADEOUT_MPI)
endif()
include(${PROJECT_SOURCE_DIR}/cmake/Examples.cmake)
target_compile_definitions(fadeout_cli_light PRIVATE FADEOUT_DATA_FROM_BIN="${data_from_bin}"
  FADEOUT_FLAVOUR="$<IF:$<BOOL:${FADEOUT_MPI}>,with,without> MPI")

add_executable(fadeout_program cli/main.cpp)
target_link_libraries(fadeout_program PRIVATE fadeout_parts)
set_target_properties(fadeout_program PROPERTIES
  OUTPUT_NAME fadeout RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/src/report ${PROJECT_BINARY_DIR}/report SYMBOLIC)

# The installed library shows its public headers' classes and nothing else, so its users need none of
# the dependencies' headers.
add_library(fadeout SHARED study/library.cpp)
target_link_libraries(fadeout PRIVATE fadeout_parts fadeout_libraries)
target_link_options(fadeout PRIVATE LINKER:--exclude-libs,ALL LINKER:--as-needed)
target_compile_features(fadeout PUBLIC cxx_std_20)
fadeout_compile_lightly(fadeout)
target_include_directories(fadeout PUBLIC
  $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include> $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
set_target_properties(fadeout PROPERTIES
  VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
  CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
if(FADEOUT_BY_PART)
  target_precompile_headers(fadeout REUSE_FROM fadeout_headers_light)
endif()
