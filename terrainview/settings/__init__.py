"""The parameters, each declared once."""
