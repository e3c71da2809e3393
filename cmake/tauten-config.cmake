# find_package(tauten) gives tauten::tauten and tauten::fixpoint. With COMPONENTS fixpoint it gives
# only the latter, and looks for no other library.
include(${CMAKE_CURRENT_LIST_DIR}/tauten-fixpoint.cmake)
set(tauten_fixpoint_FOUND TRUE)
if(tauten_FIND_COMPONENTS STREQUAL "fixpoint")
  return()
endif()

set(_tauten_unknown ${tauten_FIND_COMPONENTS})
list(REMOVE_ITEM _tauten_unknown fixpoint tauten)
if(_tauten_unknown OR NOT EXISTS ${CMAKE_CURRENT_LIST_DIR}/tauten-solver.cmake)
  set(tauten_FOUND FALSE)
  set(tauten_NOT_FOUND_MESSAGE
      "the components are fixpoint and, unless only the kernel was installed, tauten")
  return()
endif()

include(CMakeFindDependencyMacro)
foreach(_tauten_dependency EXPAT fmt hwy LibLZMA Protobuf Threads ZLIB)
  find_dependency(${_tauten_dependency})
endforeach()
# These have no CMake package on Debian, and are linked by name.
foreach(_tauten_library gmp utf8proc)
  find_library(tauten_${_tauten_library}_LIBRARY ${_tauten_library})
  if(NOT tauten_${_tauten_library}_LIBRARY)
    set(tauten_FOUND FALSE)
    set(tauten_NOT_FOUND_MESSAGE "the library ${_tauten_library} was not found")
    return()
  endif()
endforeach()
include(${CMAKE_CURRENT_LIST_DIR}/tauten-solver.cmake)
set(tauten_tauten_FOUND TRUE)
