"""The benchmarks that `./run bench` runs. `docs/performance.md` gives their results."""
