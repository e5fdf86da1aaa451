"""The former home of `boundary_of`."""

from explorer.scene.ending import boundary_of

__all__ = ["boundary_of"]
