find_package(nanobind CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS binding/*.cpp)
nanobind_add_module(_core NOMINSIZE NB_SUPPRESS_WARNINGS ${sources})
set_target_properties(nanobind-static PROPERTIES UNITY_BUILD OFF)
target_link_libraries(_core PRIVATE tauten::tauten)
# Another extension in the process may have a copy of tauten of its own.
target_link_options(_core PRIVATE LINKER:--exclude-libs,ALL)
target_compile_definitions(_core PRIVATE TAUTEN_VERSION="${PROJECT_VERSION}")
tauten_warnings(_core)
# GCC 12 gives this warning on the constructor of std::stop_source.
target_compile_options(_core PRIVATE $<$<CXX_COMPILER_ID:GNU>:-Wno-maybe-uninitialized>)

install(TARGETS _core DESTINATION tauten)

# Only within the package can the programs find the libraries that a wheel brings along.
install(TARGETS tauten fzn-tauten DESTINATION tauten/bin)
install(FILES _tauten_command.py DESTINATION .)
tauten_install_solver_files(tauten/share)
tauten_install_solver_files(${SKBUILD_DATA_DIR}/share)
tauten_install_manual(${SKBUILD_DATA_DIR}/share)
