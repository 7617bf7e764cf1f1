"""70 score sheets as one sealed PDF, with and without libharfbuzz-subset.

    python -m benchmarks.sheets [SHEETS]

The sheets are those of the synthetic tillage case: two pages and two evidence pictures each. "Without" clears
WeasyPrint's handle on the library, which is what it holds where the library is missing. Times are CPU seconds, from
the results to the sealed file. The exit status is 1 if a goal is missed.
"""

import logging
import resource
import sys
import time
from dataclasses import replace
from itertools import cycle
from unittest.mock import patch

from tests.support import installation

SHEETS = 70
MOST_RATIO = 2
MOST_S = 75


def main(count: int) -> int:
    installation.prepare()
    installation.make_database()
    from weasyprint.pdf import fonts

    from judging.jobs.sweeper import wait_for_jobs
    from judging.transfer.importer import import_folder
    from tests.support import events, folders, sheets
    from tracks.folder.layout import open_folder

    folder = open_folder(folders.CASES / "tillage-draft")
    finishers = cycle(raw for raw in folder.runs if raw.status is None and raw.files)
    runs = [replace(next(finishers), team=f"合成队伍 {n + 1}") for n in range(count)]
    track = import_folder(replace(folder, runs=runs), event=events.new_event())
    wait_for_jobs(track)
    sheets.mark_final(track)
    # Imports, the key and the opened fonts are paid for once, by neither side.
    sheets.pdf_of(track, "result-list")
    logging.getLogger("weasyprint").setLevel(logging.ERROR)

    seconds = {}
    for name, library in (("without", None), ("with", fonts.harfbuzz_subset)):
        if name == "with" and library is None:
            print("libharfbuzz-subset is not installed here, so there is nothing to compare with.")
            break
        with patch.object(fonts, "harfbuzz_subset", library):
            start = time.process_time()
            pdf = sheets.pdf_of(track)
            seconds[name] = time.process_time() - start
        pages = sheets.page_texts(pdf)
        assert sum("公证员" in page for page in pages) == count
        size = f"{len(pages)} pages, {len(pdf) / 2**20:.1f} MB"
        print(f"{count} sheets {name} libharfbuzz-subset: {seconds[name]:.1f} s ({size})")
    installation.drop_database()
    ratio = seconds["without"] / seconds.get("with", seconds["without"])
    peak_mb = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1024
    if "with" in seconds:
        print(f"Without it takes {ratio:.2f} × as long (goal: at most {MOST_RATIO} ×). Peak memory {peak_mb:.0f} MB.")
    return int(ratio > MOST_RATIO or max(seconds.values()) > MOST_S)


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1]) if len(sys.argv) > 1 else SHEETS))
