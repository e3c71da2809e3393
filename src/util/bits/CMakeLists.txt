tauten_library(bits)
target_link_libraries(tauten_bits PRIVATE hwy::hwy)
# Highway includes a source once for each target, which a unity batch would not survive.
set_target_properties(tauten_bits PROPERTIES UNITY_BUILD OFF)

# Without inlining, each vector operation is several calls and copies.
target_compile_options(tauten_bits PRIVATE $<$<CONFIG:Debug>:-O2>)
