find_package(GSL QUIET)
if(GSL_FOUND)
  add_executable(bench_baselines EXCLUDE_FROM_ALL baselines.cpp)
  target_compile_options(bench_baselines PRIVATE -O3 -march=native)
  target_link_libraries(bench_baselines PRIVATE GSL::gsl)
endif()

add_executable(bench_probes EXCLUDE_FROM_ALL probes.cpp)
target_link_libraries(bench_probes PRIVATE fadeout_parts)
