"""A material as tiles and source, for other engines and for a web page."""
