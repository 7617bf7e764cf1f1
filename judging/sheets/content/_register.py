"""The notary's register: every decision on the track, also those about runs that no longer count."""

from judging.sheets.content.draft import Draft
from judging.sheets.content.source import Source
from judging.sheets.kinds import Paper


def register(source: Source) -> Draft:
    entries = [each.dump() for each in source._story.decisions]
    return source.draft(Paper.REGISTER, {"entries": entries, "up_to": source.results.state["seq"]})
