"""Long comparisons and timings, run from the repository's root with ./benchmark.sh."""
