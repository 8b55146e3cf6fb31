"""The experiments, on arrays: the papers' studies, and our tests of ROBUST and SMOOTH (`scenarios`)."""
