tauten_library(cli tauten_api tauten_ranks)
target_link_libraries(tauten_cli PRIVATE CLI11::CLI11 nlohmann_json::nlohmann_json)
target_compile_definitions(tauten_cli PRIVATE TAUTEN_VERSION="${PROJECT_VERSION}")
get_target_property(sources tauten_cli SOURCES)
list(FILTER sources EXCLUDE REGEX "^main\\.cpp$")
set_target_properties(tauten_cli PROPERTIES SOURCES "${sources}")

# fzn-tauten is a program of its own because MiniZinc resolves links before it runs a solver.
foreach(program tauten fzn-tauten)
  add_executable(${program} main.cpp)
  target_link_libraries(${program} PRIVATE tauten_cli)
  # On x86 this leaves out libhwy, which is slow to load.
  target_link_options(${program} PRIVATE LINKER:--as-needed)
  tauten_warnings(${program})
endforeach()
target_compile_definitions(fzn-tauten PRIVATE TAUTEN_SOLVE_ONLY)
add_dependencies(tauten fzn-tauten)
