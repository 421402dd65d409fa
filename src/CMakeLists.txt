# One static library per part. A part links only parts below it; tests/e2e/test_layers.py holds the
# includes to the same rule.
function(fadeout_part name)
  file(GLOB_RECURSE sources CONFIGURE_DEPENDS ${name}/*.cpp)
  list(FILTER sources EXCLUDE REGEX "/(main|library)\\.cpp$")
  add_library(fadeout_${name} STATIC ${sources})
  target_link_libraries(fadeout_${name} PUBLIC fadeout_flags ${ARGN})
  set_target_properties(fadeout_${name} PROPERTIES
    POSITION_INDEPENDENT_CODE ON CXX_VISIBILITY_PRESET hidden VISIBILITY_INLINES_HIDDEN ON)
endfunction()

fadeout_part(random hwy::hwy)
target_include_directories(fadeout_random SYSTEM PRIVATE ${RANDOM123_INCLUDE_DIR})
fadeout_part(scenario tomlplusplus::tomlplusplus)

fadeout_part(model fadeout_random fadeout_scenario)
fadeout_part(design fadeout_random fadeout_scenario)
fadeout_part(stats fadeout_random)

fadeout_part(ensemble fadeout_model fadeout_design fadeout_stats OpenMP::OpenMP_CXX Threads::Threads)
if(FADEOUT_MPI)
  set_source_files_properties(ensemble/network.cpp PROPERTIES COMPILE_DEFINITIONS FADEOUT_MPI)
  target_link_libraries(fadeout_ensemble PRIVATE MPI::MPI_CXX)
endif()
fadeout_part(store fadeout_scenario)
target_link_libraries(fadeout_store PRIVATE hdf5::hdf5 hdf5::hdf5_hl Threads::Threads ZLIB::ZLIB)

fadeout_part(study fadeout_ensemble fadeout_store)
fadeout_part(field fadeout_ensemble fadeout_store NLopt::nlopt)

fadeout_part(cli fadeout_study fadeout_field Boost::program_options)
include(${PROJECT_SOURCE_DIR}/cmake/Examples.cmake)

target_compile_definitions(fadeout_cli PRIVATE FADEOUT_DATA_FROM_BIN="${data_from_bin}")

add_executable(fadeout_program cli/main.cpp)
target_link_libraries(fadeout_program PRIVATE fadeout_cli)
target_compile_definitions(fadeout_program PRIVATE
  FADEOUT_FLAVOUR="$<IF:$<BOOL:${FADEOUT_MPI}>,with,without> MPI")
set_target_properties(fadeout_program PROPERTIES
  OUTPUT_NAME fadeout RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR})
file(CREATE_LINK ${PROJECT_SOURCE_DIR}/tools/report ${PROJECT_BINARY_DIR}/report SYMBOLIC)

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
