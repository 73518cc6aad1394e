"""Benchmarks. Each module has `run() -> dict`, which starts what it needs and returns figures."""
