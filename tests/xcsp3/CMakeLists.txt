tauten_test(xcsp3 tauten_formats LibLZMA::LibLZMA ZLIB::ZLIB)
