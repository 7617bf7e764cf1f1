import errno
import json
from dataclasses import replace
from pathlib import Path

import pytest

from scoring.admission import RawRun, admit, set_up
from scoring.fields import FileForm, FileSlot, Measure, ReferenceValue
from scoring.findings import Finding, Problem
from scoring.jobs import Outcome, measure_jobs, perform
from scoring.kinds import Count
from scoring.measuring import Measured, Measurement
from scoring.text import Text
from tracks.rulebooks.tomato_picking import RULEBOOK as BASE

WORD = Text.of("synthetic")
FIRST, SECOND = (FileSlot(name, WORD, FileForm("any", WORD, (".txt",)), lambda given: WORD) for name in "ab")
TRUTH = ReferenceValue("truth", WORD, Count(), optional=True)
SIZE = Measure("size", WORD, Count(most=10))


class TimeIsUpError(Exception):
    pass


FAULTS = (TimeIsUpError, MemoryError)


def job_for(take, team="A", seed=1, **inputs):
    measurement = Measurement("size", 1, take, (SIZE,), needs=(FIRST, SECOND), also=(TRUTH,), seeded=True)
    rulebook = replace(BASE, files=(FIRST, SECOND), reference=(TRUTH,), measurements=(measurement,))
    setup = set_up(rulebook, seed, {}, {"truth": 3})
    [job] = measure_jobs(setup, admit(setup, RawRun(team, inputs=inputs, files={"a": "a.txt", "b": "b.txt"})))
    return rulebook, job


def outcome_of(take, **options):
    return perform(*job_for(take), Path, **options)


def raising(error):
    def take(given):
        with given.reading(FIRST):
            raise error

    return take


MACHINE = [
    TimeIsUpError(),
    MemoryError(),
    *(OSError(code, "synthetic") for code in (errno.ENOSPC, errno.EIO, errno.EMFILE, errno.ENOMEM, errno.EACCES)),
]


@pytest.mark.parametrize("error", MACHINE, ids=repr)
def test_a_fault_of_the_machine_passes_through_only_for_a_caller_that_asks(error):
    with pytest.raises(type(error)) as raised:
        outcome_of(raising(error), machine_faults=FAULTS)

    assert raised.value is error
    assert outcome_of(raising(error)).problem.code == "failed"


@pytest.mark.parametrize("error", MACHINE, ids=repr)
@pytest.mark.parametrize("disguise", [Problem(WORD), ValueError()], ids=repr)
def test_a_fault_that_a_reader_took_for_a_damaged_file_passes_through(error, disguise):
    def take(given):
        try:
            raise error
        except Exception:
            raise disguise from None

    with pytest.raises(type(error)):
        outcome_of(take, machine_faults=FAULTS)


@pytest.mark.parametrize("error", [OSError("truncated image"), OSError(errno.EINVAL, "bad seek"), KeyError()], ids=repr)
def test_any_other_error_is_a_problem_of_the_file_being_read(error):
    problem = outcome_of(raising(error), machine_faults=FAULTS).problem

    assert (problem.code, problem.field) == ("failed", "a")
    assert type(error).__name__ in problem.message.en


def test_a_figure_out_of_range_stops_that_team_alone():
    outcome = outcome_of(lambda given: Measured({SIZE: 11}))

    assert (outcome.figures, outcome.problem.field) == ({}, "b")


def test_a_team_gets_its_own_warnings_once_and_none_about_the_reference():
    def take(given):
        for source in (FIRST, FIRST, TRUTH):
            with given.blaming(source):
                given.warn(Finding("repaired", WORD))
        return Measured({SIZE: given[TRUTH]})

    stored = Outcome.load(json.loads(json.dumps(outcome_of(take).dump())))

    assert (stored.figures, stored.warnings) == ({"size": 3}, [Finding("repaired", WORD, "a")])


def test_a_job_changes_with_the_seed_and_the_team_but_not_with_other_inputs():
    job = job_for(None)[1]

    assert job_for(None, time_s=5)[1] == job
    assert len({job["chance"], job_for(None, team="B")[1]["chance"], job_for(None, seed=2)[1]["chance"]}) == 3
