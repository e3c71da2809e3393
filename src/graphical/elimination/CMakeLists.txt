tauten_library(elimination tauten_model tauten_bits fmt::fmt gmp Threads::Threads)
