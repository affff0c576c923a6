"""The solvers in machine code. A set is a row of 64-bit words, with one bit per member."""
