tauten_test(bits OPTIMISED tauten_bits hwy::hwy)
