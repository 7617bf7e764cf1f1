"""A plug-in whose measurement does what its file says, so that a few bytes can exhaust a real worker."""

import contextlib
import signal
import time
from dataclasses import replace

from scoring.fields import FileForm, FileSlot, Measure
from scoring.kinds import Count
from scoring.measuring import Measured, Measurement
from scoring.text import Text
from tracks.rulebooks import tomato_picking

ORDERS = FileSlot("orders", Text.of("Orders"), FileForm("text", Text.of("Text"), (".txt",)), lambda _: Text.of("Read"))
LENGTH = Measure("length", Text.of("Length"), Count())


def take(given):
    orders = given[ORDERS].read_text()
    if orders == "crash":
        signal.raise_signal(signal.SIGKILL)
    if "deaf" in orders:
        signal.pthread_sigmask(signal.SIG_BLOCK, [signal.SIGUSR1])
    held = b"x" * (500 * 2**20 if "memory" in orders else 0)
    # As a careless reader would, which then goes on to give a figure.
    with contextlib.suppress(Exception):
        time.sleep(0 if orders == "fine" else 600)
    return Measured({LENGTH: len(orders) + len(held[:0])})


RULEBOOK = replace(
    tomato_picking.RULEBOOK,
    id="greedy",
    files=(ORDERS,),
    measurements=(Measurement("length", 1, take, [LENGTH], [ORDERS]),),
)
