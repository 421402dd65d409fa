foreach(reader IN ITEMS csv tables scenario journal)
  if(FADEOUT_FUZZ)
    add_executable(fuzz_${reader} ${reader}.cpp)
    target_link_options(fuzz_${reader} PRIVATE -fsanitize=fuzzer)
  else()  # never built, but it tells the linter how to compile the source
    add_library(fuzz_${reader} OBJECT EXCLUDE_FROM_ALL ${reader}.cpp)
  endif()
  target_link_libraries(fuzz_${reader} PRIVATE fadeout_parts)
endforeach()
