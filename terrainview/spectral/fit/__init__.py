"""Fitting a spectral material to a photograph.

Lengths in this package are pixels of the photo, and colours are sRGB-encoded unless they say so.
"""
