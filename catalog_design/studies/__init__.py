"""The studies layer."""
