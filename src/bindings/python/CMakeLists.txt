# The Python package. pip builds it through pyproject.toml, and tools/test within build/.
find_package(Python 3.11 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
                OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

nanobind_add_module(fadeout_python NB_SUPPRESS_WARNINGS NOMINSIZE
                    arrays.cpp background.cpp module.cpp tables.cpp)
target_link_libraries(fadeout_python PRIVATE fadeout_parts)
# No symbol of ours, or of a static HDF5, may meet those of another package.
target_link_options(fadeout_python PRIVATE LINKER:--exclude-libs,ALL LINKER:--as-needed)
set_target_properties(fadeout_python PROPERTIES OUTPUT_NAME _core)
# A study crosses from Python to C++ only a few times, so the binding need not be fast.
foreach(target IN ITEMS fadeout_python nanobind-static)
  fadeout_compile_lightly(${target})
  set_target_properties(${target} PROPERTIES
    UNITY_BUILD ${FADEOUT_BY_PART} UNITY_BUILD_BATCH_SIZE 0)
endforeach()

set(only_here COMPONENT python EXCLUDE_FROM_ALL)
install(TARGETS fadeout_python DESTINATION fadeout ${only_here})
install(TARGETS fadeout_program DESTINATION fadeout/_program ${only_here})
install(FILES ../../report/__main__.py DESTINATION fadeout/_program/report ${only_here})
install(FILES _fadeout_command.py DESTINATION . ${only_here})
install(DIRECTORY fadeout ../../report/fadeout_report DESTINATION . ${only_here}
        PATTERN __pycache__ EXCLUDE)
