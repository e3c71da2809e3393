# The code is generated when configuring, so that the linter finds its header before any build.
set(draft ${CMAKE_CURRENT_BINARY_DIR}/draft)
file(MAKE_DIRECTORY ${draft})
set_property(DIRECTORY APPEND PROPERTY CMAKE_CONFIGURE_DEPENDS cp_model.proto)
execute_process(COMMAND ${Protobuf_PROTOC_EXECUTABLE} --cpp_out=${draft} cpsat/schema/cp_model.proto
                WORKING_DIRECTORY ${PROJECT_SOURCE_DIR}/src/formats COMMAND_ERROR_IS_FATAL ANY)
set(generated ${CMAKE_CURRENT_BINARY_DIR}/generated)
file(MAKE_DIRECTORY ${generated}/cpsat/schema)
foreach(file cpsat/schema/cp_model.pb.h cpsat/schema/cp_model.pb.cc)
  file(COPY_FILE ${draft}/${file} ${generated}/${file} ONLY_IF_DIFFERENT)
endforeach()

add_library(tauten_cpsat_schema STATIC ${generated}/cpsat/schema/cp_model.pb.cc)
target_include_directories(tauten_cpsat_schema SYSTEM PUBLIC $<BUILD_INTERFACE:${generated}>)
target_link_libraries(tauten_cpsat_schema PUBLIC protobuf::libprotobuf)
set_target_properties(tauten_cpsat_schema PROPERTIES
  POSITION_INDEPENDENT_CODE ON EXPORT_NAME detail_cpsat_schema EXPORT_COMPILE_COMMANDS OFF)
target_compile_options(tauten_cpsat_schema PRIVATE -fno-semantic-interposition)
set_property(GLOBAL APPEND PROPERTY TAUTEN_LIBRARIES tauten_cpsat_schema)
