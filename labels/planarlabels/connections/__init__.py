"""Connections between vertices and the separator pieces of their ancestor calls."""
