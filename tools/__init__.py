"""Scripts for working on relcore. They are not installed."""
