"""Each ends in a preview, and none writes to the ledger."""

from django.http import Http404, HttpRequest, HttpResponse
from django.views.decorators.http import require_POST

from competition.access import Can, requires
from competition.errors import Refused
from competition.models import Run, Track
from judging.forms import ReasonForm, cleaned
from judging.ledger.actions import METHODS_ADOPTED
from judging.ledger.facts import cell_value
from judging.ledger.reader import current_state
from judging.oversight.corrections import correction
from judging.oversight.proposals import propose
from judging.standings._methods import can_measure_again
from judging.standings.results import track_results
from scoring.jobs import methods_of
from scoring.kinds import Flag
from scoring.text import Text

_UP_TO_DATE = Text(
    "Nothing can be measured again: the track is final, or all was measured by the newest methods.",
    "无需重新测量：本赛道已定榜，或全部测量值均已采用最新方法。",
)


@require_POST
@requires(Can.DECIDE)
def measure_again(request: HttpRequest, track: Track) -> HttpResponse:
    reason = cleaned(ReasonForm, request)["reason"]
    if not can_measure_again(track_results(track)):
        raise Refused(_UP_TO_DATE, code="moved_on")
    record = (METHODS_ADOPTED, {"methods": methods_of(track.rules)}, None)
    return propose(request, track=track, records=[record], reason=reason)


@require_POST
@requires(Can.DECIDE)
def rule_flag(request: HttpRequest, run: Run) -> HttpResponse:
    """Sets or clears one of the flags that only the head judge may set."""
    reason, name = cleaned(ReasonForm, request)["reason"], request.POST.get("name")
    flags = [each.name for each in run.track.rules.inputs if each.by_referee and isinstance(each.kind, Flag)]
    if name not in flags:
        raise Http404
    facts, value = current_state(run.track)["runs"][str(run.pk)], bool(request.POST.get("set")) or None
    values = {name: value} if value != (cell_value(facts, name) or None) else {}
    return propose(request, track=run.track, records=[correction(run, facts, values, confirm=False)], reason=reason)
