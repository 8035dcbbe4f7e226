"""The parts of benchmark.py: problems, runs, scores and the report."""
