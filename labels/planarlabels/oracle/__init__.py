"""The smallest index for one machine: labels for a few vertices, and the graph packed in pieces."""

from .oracle import Oracle

__all__ = ["Oracle"]
