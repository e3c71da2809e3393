tauten_library(util fmt::fmt gmp utf8proc)
