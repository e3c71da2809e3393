add_subdirectory(cpsat/schema)
tauten_library(formats tauten_model tauten_io tauten_algebra tauten_elimination tauten_cpsat_schema
               EXPAT::EXPAT)
target_link_libraries(tauten_formats PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
set(minizinc ${PROJECT_SOURCE_DIR}/share/minizinc)
file(GLOB earlier_libraries CONFIGURE_DEPENDS ${minizinc}/earlier/*.txt)
tauten_embed(tauten_formats earlier_libraries.inc ${minizinc}/earlier ${earlier_libraries})
file(GLOB_RECURSE solver_library CONFIGURE_DEPENDS ${minizinc}/tauten/*.mzn)
tauten_embed(tauten_formats solver_library.inc ${minizinc}/tauten ${solver_library})
