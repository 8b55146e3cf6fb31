"""Speed, memory and the tests of the recogniser that are too slow for CI. `make bench` runs the first."""
