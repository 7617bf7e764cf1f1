"""Signs and prints sheets: through the services, and in a browser as an official would."""

import io
import uuid
from pathlib import Path

from playwright.sync_api import expect
from pyhanko.pdf_utils.generic import NameObject, NumberObject
from pyhanko.pdf_utils.incremental_writer import IncrementalPdfFileWriter
from pypdf import PdfReader

from judging.ledger.writer import writing
from judging.sheets import signing
from judging.sheets.content.source import Source
from judging.sheets.jobs import print_pdf
from judging.sheets.kinds import Paper, Signer
from judging.sheets.printing import Order, print_spec
from judging.sheets.revisions import draft_of, issue
from judging.sheets.status import unsigned_run_records
from judging.standings.results import track_results

ADDRESS = "http://fieldjudge.test"
CAPTAIN = "Captain 1 队长 1"
SHIPPED_FONTS = {"FieldJudge-Sheet", "FieldJudge-Sheet-Bold"}
STROKES = "M60 160L120 50L170 170L230 70L300 150M320 120L520 110"


def current_revision(run, paper):
    source = Source(run.track, track_results(run.track))
    return issue(run.track, draft_of(source, Paper(paper), source.results.of_run(run.pk)))


def sign(revision, signer, by, **changes):
    details = {"name": CAPTAIN, "strokes": STROKES, "uid": uuid.uuid4()} | changes
    return signing.sign(revision=revision, signer=Signer(signer), by=by, **details)


def sign_run_records(track, by):
    """Every team signs, and `by`, a judge or a head judge, signs as the referee."""
    source = Source(track, track_results(track))
    for result in unsigned_run_records(track, source.results):
        revision = issue(track, draft_of(source, Paper.RUN_RECORD, result))
        sign(revision, Signer.TEAM, by)
        sign(revision, Signer.REFEREE, by)


def mark_final(track):
    """The ledger's record alone, without the checks that finalising makes."""
    with writing(track, by=None) as ledger:
        ledger.append("track.finalised", {})


def pdf_of(track, paper=Paper.SCORE_SHEET, language="zh", **details):
    spec = print_spec(track, Order(Paper(paper), language, ADDRESS, **details))
    return print_pdf(spec, lambda done, steps: None).pdf


def appended_edit(pdf):
    """As a PDF editor saves it: the old bytes, and the change after them."""
    writer, out = IncrementalPdfFileWriter(io.BytesIO(pdf)), io.BytesIO()
    page, _ = writer.find_page_for_modification(0)
    page.get_object()[NameObject("/Rotate")] = NumberObject(180)
    writer.mark_update(page)
    writer.write(out)
    return out.getvalue()


def page_texts(pdf):
    """`pdf` is a path or bytes."""
    reader = PdfReader(io.BytesIO(pdf) if isinstance(pdf, bytes) else pdf)
    return [page.extract_text() for page in reader.pages]


def text_of(pdf):
    """With each run of white space as one space."""
    return " ".join(" ".join(page_texts(pdf)).split())


def squeezed(text):
    return "".join(text.split())


def sheets_in(pdf):
    """The pages of each sheet, under the team's name in the PDF's outline."""
    reader = PdfReader(io.BytesIO(pdf))
    starts = [reader.get_destination_page_number(mark) for mark in reader.outline]
    spans = zip(reader.outline, starts, [*starts[1:], len(reader.pages)], strict=True)
    return {mark.title: list(reader.pages[start:end]) for mark, start, end in spans}


def fonts_in(pdf):
    fonts = [font for page in PdfReader(io.BytesIO(pdf)).pages for font in page["/Resources"]["/Font"].values()]
    return {font["/BaseFont"].partition("+")[2] for font in fonts}


def sign_on_tablet(page, signer, name=CAPTAIN):
    """On a `run-record` or `score-sheet` page. `signer` is team, referee or notary."""
    draw_signature(page, signer, name)
    expect(page.locator(f"#place-{signer} .badge.good")).to_be_visible()


def draw_signature(page, signer, name=CAPTAIN):
    """Signs and sends, whatever the server makes of it."""
    place = page.locator(f"#place-{signer}")
    if place.locator("[data-name]").count():
        place.locator("[data-name]").fill(name)
    draw_on(place)
    with page.expect_navigation():
        page.locator("[data-stay]").click()


def draw_on(place):
    """A stroke on the pad inside `place`."""
    pad, mouse = place.locator(".pad"), place.page.mouse
    pad.evaluate("pad => pad.scrollIntoView({block: 'center'})")
    box = pad.bounding_box()
    points = [
        (box["x"] + x * box["width"], box["y"] + y * box["height"]) for x, y in ((0.1, 0.8), (0.4, 0.2), (0.8, 0.7))
    ]
    mouse.move(*points[0])
    mouse.down()
    for point in points[1:]:
        mouse.move(*point, steps=3)
    mouse.up()


def download_pdf(page, target, paper="score-sheet", language="zh"):
    """On the `sheets` page or a sheet's own. Waits for the worker, and returns the saved file's path."""
    page.locator("select[name=language]").select_option(language)
    page.locator(f"button[name=paper][value={paper}]").click()
    with page.expect_download() as download:
        page.locator("#print a.primary").click()
    download.value.save_as(target)
    return Path(target)
