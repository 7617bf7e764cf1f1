"""Each sub-package keeps its own models. Django finds them through this module."""

from judging.board.models import Announcement, Overall
from judging.desk.models import Arrival
from judging.entry.models import Tablet
from judging.jobs.models import Job
from judging.ledger.models import Projection, Record
from judging.oversight.models import Proposal
from judging.sheets.models import Revision, SealKey
from judging.standings.models import Board, Snapshot
from judging.uploads.models import Upload

__all__ = [
    "Announcement",
    "Arrival",
    "Board",
    "Job",
    "Overall",
    "Projection",
    "Proposal",
    "Record",
    "Revision",
    "SealKey",
    "Snapshot",
    "Tablet",
    "Upload",
]
