# The libFuzzer entry points. Any compiler compiles them, so that they are kept working and linted;
# scripts/fuzz-readers links and runs them with clang.
foreach(reader xcsp3 flatzinc mps lp opb cpsat json wcsp uai csv gqr dimacs calculus)
  if(TAUTEN_LIBFUZZER)
    add_executable(fuzz_${reader} read_${reader}.cpp)
    target_link_options(fuzz_${reader} PRIVATE -fsanitize=fuzzer)
  else()
    add_library(fuzz_${reader} OBJECT read_${reader}.cpp)
  endif()
  target_link_libraries(fuzz_${reader} PRIVATE tauten_formats)
  tauten_warnings(fuzz_${reader})
endforeach()
