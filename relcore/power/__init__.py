"""Power-system studies."""
