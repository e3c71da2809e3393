tauten_add_subdirectories(. */*/CMakeLists.txt)
