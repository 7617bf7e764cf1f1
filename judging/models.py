"""Each sub-package keeps its own models. Django finds them through this module."""

from judging.jobs.models import Job
from judging.ledger.models import Projection, Record
from judging.standings.models import Board, Snapshot

__all__ = ["Board", "Job", "Projection", "Record", "Snapshot"]
