"""Imported by the process from which children are forked, so that none imports anything itself."""

from truthlot.service.tasks import reading, sealing, solving

__all__ = ["reading", "sealing", "solving"]
