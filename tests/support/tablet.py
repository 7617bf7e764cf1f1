"""Works the judge's page as a judge would."""

from django.urls import reverse
from playwright.sync_api import expect

from scoring.fields import Control
from scoring.kinds import Flag
from tracks.registry import get_rulebook

_MOST_TAPS = 3


def entry_path(track):
    return reverse("entry", args=[track.pk])


def open_team(page, team_name, in_round=None):
    expect(page.locator("#outbox")).to_be_visible()
    if (back := page.locator("[data-act=teams]")).is_visible():
        back.click()
    name = page.get_by_text(team_name, exact=True)
    row = page.locator(".team").filter(has=name)
    (row.locator(f'[data-round="{in_round}"]') if in_round else row.locator("strong")).click()
    expect(page.locator("h1")).to_have_text(team_name)


def cell(page, path):
    """The field of `time_s`, `depths_cm/3` or `panel.2/0`."""
    return page.locator(f'[data-cell="{path}"]')


def type_in(page, path, value):
    cell(page, path).fill(str(value))
    cell(page, path).blur()


def tap(page, path, times=1):
    page.locator(f'[data-more="{path}"]').click(click_count=times)


def choose(page, path, value):
    choice = page.locator(f'[data-choice="{path}={str(value).lower() if isinstance(value, bool) else value}"]')
    if choice.get_attribute("aria-pressed") != "true":
        choice.click()
        expect(choice).to_have_attribute("aria-pressed", "true")


def review(page):
    page.locator("[data-act=review]:visible").click()
    expect(page.locator("dialog")).to_be_visible()
    return page.locator("dialog")


def confirm(page, reason=None):
    """Answers any query with yes."""
    dialog = review(page)
    assert not dialog.locator(".bad").all_inner_texts()
    for box in dialog.get_by_role("checkbox").all():
        box.check()
    if reason:
        dialog.locator("textarea").fill(reason)
    dialog.locator("[data-act=confirm]").click()
    expect(dialog).to_have_count(0)


def all_saved(page):
    expect(page.locator("#outbox")).to_have_class("outbox good")


def enter_on_page(page, rulebook, team_name, inputs, status=None, in_round=None):
    """Enters and confirms a case's `inputs` on the open entry page. A whole panel needs the head judge's page."""
    rules = get_rulebook(rulebook) if isinstance(rulebook, str) else rulebook
    open_team(page, team_name, in_round)
    while (closed := page.locator("details:not([open]) > summary:visible")).count():
        closed.first.click()
    for source in rules.inputs:
        value = inputs.get(source.name)
        if value is None:
            continue
        if source.control is Control.RACK:
            _mark_cages(page, source, value)
        elif source.panel:
            for seat, marks in enumerate(value, 1):
                _enter(page, source.kind.item.describe(), f"{source.name}.{seat}", marks, source)
        else:
            _enter(page, source.kind.describe(), source.name, value, source)
    if status:
        choose(page, "status", status)
    confirm(page)
    all_saved(page)


def _enter(page, kind, path, value, source):
    if kind["type"] == "list":
        for index, item in enumerate(value):
            if kind["length"] is None:
                page.locator(f'[data-add="{path}"]').click()
            _enter(page, kind["item"], f"{path}/{index}", item, source)
    elif kind["type"] == "map":
        for name, item in value.items():
            page.locator(f'[data-name="{path}"]').fill(name)
            page.locator(f'[data-add="{path}"]').click()
            _enter(page, kind["item"], f"{path}/{name}", item, source)
    elif kind["type"] == "record":
        for part in (part for part in kind["parts"] if part["name"] in value):
            _enter(page, part["kind"], f"{path}/{part['name']}", value[part["name"]], source)
    elif kind["type"] == "flag":
        choose(page, path, Flag().parse(value))
    elif kind["type"] == "choice":
        choose(page, path, value)
    elif source.control is Control.TALLY and int(value) <= _MOST_TAPS:
        if int(value):
            tap(page, path, int(value))
    else:
        type_in(page, path, value)


def _mark_cages(page, source, wanted):
    """Erases what the lots put there, and taps the cages of `wanted`."""
    if (cover := page.locator("[data-rack=uncovered]")).get_attribute("aria-pressed") == "false":
        cover.click()
    page.locator(f'[data-mode="{source.name}"]').click()
    labelled = ", ".join(f'[data-cage][aria-label*=", {label}"]' for label in (source.label.en, source.label.zh))
    page.locator("[data-rack=erasing]").click()
    for cage in [each.get_attribute("data-cage") for each in page.locator(labelled).all()]:
        page.locator(f'[data-cage="{cage}"]').click()
    page.locator("[data-rack=erasing]").click()
    wanted = source.kind.parse(wanted)
    for cage, hens in (wanted if isinstance(wanted, dict) else dict.fromkeys(wanted, 1)).items():
        if hens:
            page.locator(f'[data-cage="{cage}"]').click(click_count=hens)
