"""Noise, waves, the octave ladder and FFT synthesis."""
