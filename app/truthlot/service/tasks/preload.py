"""Imported by the process from which children are forked, so that none imports anything itself."""

from truthlot.service.tasks import previews, reading, sealing, solving

__all__ = ["previews", "reading", "sealing", "solving"]
