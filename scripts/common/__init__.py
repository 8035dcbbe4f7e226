"""What several scripts need: SMT-LIB text, finding programs, and talking to a solver."""
