"""Trees, stones and tufts: their looks and places. docs/forests.md explains the method."""
