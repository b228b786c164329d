"""The reference, error, flicker and the benchmark."""
