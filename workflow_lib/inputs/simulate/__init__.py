"""A simulated cohort with known truth, for the offline demo, tests and benchmarks."""
