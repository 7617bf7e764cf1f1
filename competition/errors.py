"""Services raise `Problem` for what cannot be used, and `Refused` for what cannot be done now."""

from scoring.findings import Problem


class Refused(Problem):
    """The request is well formed, but the state of the track forbids it."""


def status_of(problem: Problem) -> int:
    return 409 if isinstance(problem, Refused) else 400
