"""Opening a file of any supported format as a `Raster` of stored values."""
