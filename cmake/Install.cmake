# The installation, the CMake package and the Debian package.
include(CMakePackageConfigHelpers)
set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/tauten)

set_target_properties(tauten_fixpoint PROPERTIES EXPORT_NAME fixpoint)
install(TARGETS tauten_fixpoint EXPORT tauten-fixpoint)
install(EXPORT tauten-fixpoint NAMESPACE tauten:: DESTINATION ${package_folder})
write_basic_package_version_file(tauten-config-version.cmake COMPATIBILITY AnyNewerVersion)
install(FILES cmake/tauten-config.cmake ${PROJECT_BINARY_DIR}/tauten-config-version.cmake
        DESTINATION ${package_folder})
install(FILES LICENSE DESTINATION ${CMAKE_INSTALL_DOCDIR} RENAME copyright)
if(TAUTEN_KERNEL_ONLY)
  install(DIRECTORY include/tauten/fixpoint DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/tauten)
  install(FILES include/tauten/fixpoint.hpp DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/tauten)
  return()
endif()

get_property(libraries GLOBAL PROPERTY TAUTEN_LIBRARIES)
list(REMOVE_ITEM libraries tauten_cli)
set_target_properties(tauten_public PROPERTIES EXPORT_NAME tauten)
install(TARGETS tauten_public ${libraries} EXPORT tauten-solver
        ARCHIVE DESTINATION ${CMAKE_INSTALL_LIBDIR}/tauten)
install(EXPORT tauten-solver NAMESPACE tauten:: DESTINATION ${package_folder})
install(DIRECTORY include/tauten DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(TARGETS tauten fzn-tauten DESTINATION bin)
tauten_install_solver_files(share)
tauten_install_manual(share)
if(TARGET tauten_mpi)
  # The command looks for it there.
  install(TARGETS tauten_mpi LIBRARY DESTINATION lib/tauten)
endif()

set(CPACK_GENERATOR DEB)
set(CPACK_PACKAGE_CONTACT "The tauten authors")
set(CPACK_PACKAGE_DESCRIPTION
    "It propagates, solves and explains XCSP3, FlatZinc and MiniZinc models.
This has the command, the MiniZinc solver and the C++ library.")
set(CPACK_STRIP_FILES ON)
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_SUGGESTS openmpi-bin)
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS
    "minizinc, libexpat1-dev, libfmt-dev, libgmp-dev, libhwy-dev, liblzma-dev, libprotobuf-dev, libutf8proc-dev, zlib1g-dev")
include(CPack)
