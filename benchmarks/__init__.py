"""Benchmarks: `python -m benchmarks` prints every figure beside its peer."""
