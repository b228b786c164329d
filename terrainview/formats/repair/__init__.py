"""Making up for what a file lacks: missing samples, precision and scale."""
