"""Experiments with many runs: batches, futures, comparisons, sweeps and the paper's claims."""
