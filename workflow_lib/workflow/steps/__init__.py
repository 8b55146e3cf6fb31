"""One module for each rule that has jobs, and nothing else. Its `run(task)` reads, calls and writes."""
