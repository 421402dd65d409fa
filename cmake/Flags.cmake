# Every target of the project links this.
add_library(fadeout_flags INTERFACE)
target_include_directories(fadeout_flags INTERFACE
  ${PROJECT_SOURCE_DIR}/include ${PROJECT_SOURCE_DIR}/src)
target_link_libraries(fadeout_flags INTERFACE Boost::headers fmt::fmt OpenMP::OpenMP_CXX Threads::Threads)
target_compile_definitions(fadeout_flags INTERFACE FADEOUT_VERSION="${PROJECT_VERSION}")

target_compile_options(fadeout_flags INTERFACE
  # A fused multiply-add rounds once instead of twice, so results would depend on the processor.
  -ffp-contract=off
  # These change no result. They let loops with divisions and selections vectorise.
  -fno-math-errno -fno-trapping-math
  -ffile-prefix-map=${PROJECT_SOURCE_DIR}/=)

# Warnings are for those who change the code. Looking for them takes a twentieth of a model's time.
if(FADEOUT_WARNINGS OR FADEOUT_WERROR)
  target_compile_options(fadeout_flags INTERFACE
    -Wall -Wextra -Wpedantic -Wshadow -Wconversion -Wno-missing-field-initializers
    $<$<BOOL:${FADEOUT_WERROR}>:-Werror>)
else()
  target_compile_options(fadeout_flags INTERFACE -w)
endif()
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
  # GCC 12 reports an overlap inside its own std::string (GCC bug 105651).
  target_compile_options(fadeout_flags INTERFACE -Wno-restrict)
  # It also notes that GCC 4.6 changed how aligned arguments are passed.
  target_compile_options(fadeout_flags INTERFACE -Wno-psabi)
  # These passes take time to compile, and save the kernels no work.
  target_compile_options(fadeout_flags INTERFACE
    -fno-gcse-after-reload -fno-ipa-cp-clone -fno-ipa-icf -fno-ipa-modref -fno-loop-interchange
    -fno-loop-unroll-and-jam -fno-predictive-commoning -fno-split-loops -fno-split-paths
    -fno-tree-loop-distribution -fno-tree-partial-pre -fno-version-loops-for-strides)
else()
  # The hints to the vectoriser are written for GCC.
  target_compile_options(fadeout_flags INTERFACE -Wno-unknown-pragmas -Wno-pass-failed)
endif()

# Compiles a target whose speed hardly matters with little optimisation. The passes that GCC leaves
# out here would take a fifth of its time.
function(fadeout_compile_lightly target)
  set(passes -fno-inline-functions-called-once -fno-thread-jumps -fno-tree-dominator-opts
             -fno-tree-pta -fno-tree-dse -fno-dse)
  target_compile_options(${target} PRIVATE
    "$<$<CONFIG:Release>:-O1;$<$<CXX_COMPILER_ID:GNU>:${passes}>>")
endfunction()

if(FADEOUT_SANITIZE OR FADEOUT_FUZZ)
  set(sanitizers -fsanitize=address,undefined -fno-sanitize-recover=all -fno-omit-frame-pointer)
  if(FADEOUT_FUZZ)
    list(APPEND sanitizers -fsanitize=fuzzer-no-link)
  endif()
  if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU")
    # Under the sanitizers, GCC 12 raises this falsely inside its own <regex>.
    target_compile_options(fadeout_flags INTERFACE -Wno-maybe-uninitialized)
  endif()
  target_compile_options(fadeout_flags INTERFACE ${sanitizers})
  target_compile_definitions(fadeout_flags INTERFACE _GLIBCXX_ASSERTIONS)
  target_link_options(fadeout_flags INTERFACE ${sanitizers})
endif()
