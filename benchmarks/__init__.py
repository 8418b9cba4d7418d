"""Benchmarks: `python -m benchmarks`. Each figure is measured beside its peer, in one run."""
