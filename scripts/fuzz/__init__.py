"""The parts of differential.py: making scripts, judging the answers, shrinking a failure."""
