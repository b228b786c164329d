"""What trees look like and where they stand. docs/forests.md explains the method."""
