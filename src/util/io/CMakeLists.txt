tauten_library(io tauten_util LibLZMA::LibLZMA ZLIB::ZLIB)
target_link_libraries(tauten_io PRIVATE $<BUILD_INTERFACE:nlohmann_json::nlohmann_json>)
