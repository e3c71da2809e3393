function(tauten_warnings target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wshadow -Wno-missing-field-initializers
                                           $<$<BOOL:${TAUTEN_WERROR}>:-Werror>)
endfunction()

if(TAUTEN_SANITIZE)
  add_link_options(-fsanitize=address,undefined)
endif()

# Only the product is instrumented, so a compiler cache has the tests' objects from the release
# build. Calls in place of inline checks make it quicker to compile.
function(tauten_sanitize target)
  if(TAUTEN_SANITIZE)
    target_compile_options(${target} PRIVATE -Og -g1 -UNDEBUG -D_GLIBCXX_ASSERTIONS
      -fsanitize=address,undefined
      -fno-sanitize-recover=all --param=asan-instrumentation-with-call-threshold=0)
  endif()
endfunction()

# Makes a library of the sources in this folder of src/, and in those below it that have no
# CMakeLists.txt of their own. tests/layers checks which other folders it may include.
function(tauten_library name)
  file(GLOB_RECURSE sources RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} CONFIGURE_DEPENDS *.cpp)
  file(GLOB others RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} */CMakeLists.txt)
  foreach(other IN LISTS others)
    cmake_path(GET other PARENT_PATH folder)
    list(FILTER sources EXCLUDE REGEX "^${folder}/")
  endforeach()
  add_library(tauten_${name} STATIC ${sources})
  target_include_directories(tauten_${name} PUBLIC $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/src>)
  target_link_libraries(tauten_${name} PUBLIC tauten::fixpoint ${ARGN})
  tauten_warnings(tauten_${name})
  tauten_sanitize(tauten_${name})
  if(TAUTEN_SANITIZE)
    set_target_properties(tauten_${name} PROPERTIES UNITY_BUILD_BATCH_SIZE 0)
  endif()
  # It may end up in a shared library, but none of its functions is to be replaced there.
  set_target_properties(tauten_${name} PROPERTIES POSITION_INDEPENDENT_CODE ON EXPORT_NAME detail_${name})
  target_compile_options(tauten_${name} PRIVATE -fno-semantic-interposition)
  set_property(GLOBAL APPEND PROPERTY TAUTEN_LIBRARIES tauten_${name})
endfunction()

# Lets the target include `name`, which lists the files as the items of an array of EmbeddedFile.
# Each goes by its path from `folder`.
function(tauten_embed target name folder)
  set(items "")
  foreach(file IN LISTS ARGN)
    file(READ ${file} text)
    cmake_path(ABSOLUTE_PATH file BASE_DIRECTORY ${folder})
    cmake_path(RELATIVE_PATH file BASE_DIRECTORY ${folder} OUTPUT_VARIABLE base)
    string(APPEND items "{\"${base}\", R\"embedded(${text})embedded\"},\n")
  endforeach()
  set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS ${ARGN})
  set(path ${CMAKE_CURRENT_BINARY_DIR}/${name})
  file(WRITE ${path}.new "${items}")
  file(COPY_FILE ${path}.new ${path} ONLY_IF_DIFFERENT)
  target_include_directories(${target} PRIVATE ${CMAKE_CURRENT_BINARY_DIR})
endfunction()

# One GoogleTest program a folder of tests/. Optimising most of them takes longer than it saves.
function(tauten_test name)
  cmake_parse_arguments(PARSE_ARGV 1 test OPTIMISED "" "")
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_executable(test_${name} ${sources})
  target_include_directories(test_${name} PRIVATE ${PROJECT_SOURCE_DIR}/tests)
  target_link_libraries(test_${name} PRIVATE GTest::gtest_main ${test_UNPARSED_ARGUMENTS})
  if(NOT test_OPTIMISED)
    target_compile_options(test_${name} PRIVATE -O0)
  endif()
  tauten_warnings(test_${name})
  if(name MATCHES "^threads_")
    add_dependencies(threaded_tests test_${name})
  endif()
  add_test(NAME ${name} COMMAND test_${name} --gtest_brief=1 WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})
endfunction()

# Adds each folder in `folder` that has a CMakeLists.txt, and those that further patterns find.
function(tauten_add_subdirectories folder)
  file(GLOB lists CONFIGURE_DEPENDS ${folder}/*/CMakeLists.txt ${ARGN})
  foreach(list IN LISTS lists)
    cmake_path(GET list PARENT_PATH child)
    add_subdirectory(${child})
  endforeach()
endfunction()

# The folder must lie beside the bin that has fzn-tauten, since tauten.msc has relative paths.
function(tauten_install_solver_files share)
  install(DIRECTORY ${PROJECT_BINARY_DIR}/share/minizinc/solvers ${PROJECT_SOURCE_DIR}/share/minizinc/tauten
          DESTINATION ${share}/minizinc FILES_MATCHING PATTERN *.msc PATTERN *.mzn)
endfunction()

function(tauten_install_manual share)
  install(FILES ${PROJECT_SOURCE_DIR}/share/man/tauten.1 DESTINATION ${share}/man/man1)
  install(FILES ${PROJECT_SOURCE_DIR}/share/bash-completion/tauten
          DESTINATION ${share}/bash-completion/completions)
endfunction()
