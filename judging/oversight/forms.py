"""Released names, which now live in `judging.forms` and `competition.forms`."""

from competition.forms import ReasonField
from judging.forms import ChoiceForm, NoteForm, OnceForm, ReasonForm, ReasonOnceForm, SeenForm, cleaned

__all__ = ["ChoiceForm", "NoteForm", "OnceForm", "ReasonField", "ReasonForm", "ReasonOnceForm", "SeenForm", "cleaned"]
