"""Does the head judge's work: through the pages with Django's client, and in a browser."""

import html
import re
from html.parser import HTMLParser

from django.urls import reverse
from playwright.sync_api import expect

from judging.oversight.reviews import review_warning, warnings_of
from judging.standings.results import track_results
from tests.support.sheets import sign_run_records


def make_ready(track, head_judge):
    """Reviews every warning and has every run record signed."""
    for warning in warnings_of(track, track_results(track)):
        review_warning(track=track, key=warning.key, note="", by=head_judge)
    sign_run_records(track, head_judge)


def totals(track):
    rows = (result.row for result in track_results(track).teams)
    return {row.run.team: (row.rank, row.sheet and row.sheet.total.written) for row in rows}


class Page:
    """A page as Django's client got it. `submit` sends one of its forms as a browser would."""

    def __init__(self, client, response):
        self.client, self.status, self.path = client, response.status_code, response.request["PATH_INFO"]
        self.html = response.content.decode()
        self.text = " ".join(html.unescape(re.sub(r"<[^>]*>", " ", self.html)).split())

    @classmethod
    def of(cls, client, route, *arguments):
        return cls(client, client.get(reverse(route, args=arguments)))

    def again(self):
        return Page(self.client, self.client.get(self.path))

    def form(self, ending="", nth=0):
        """The address and the fields of the form whose `action` has this ending; by default, of the one without."""
        forms = _Forms()
        forms.feed(self.html)
        action, fields = [each for each in forms.found if (each[0].endswith(ending) if ending else not each[0])][nth]
        return action or self.path, fields

    def submit(self, ending="", changes=(), nth=0, **more):
        action, fields = self.form(ending, nth)
        return Page(self.client, self.client.post(action, fields | dict(changes) | more, follow=True))

    def apply(self):
        return self.submit("/apply/")


class _Forms(HTMLParser):
    def __init__(self):
        super().__init__()
        self.found, self._open, self._in_form = [], None, False

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if tag == "form":
            self.found.append((given.get("action", ""), {}))
            self._in_form = True
        elif not self._in_form or (tag != "option" and "name" not in given):
            return
        elif tag in ("select", "textarea"):
            self._open = (tag, given["name"])
            self.found[-1][1][given["name"]] = ""
        elif tag == "option" and self._open and "selected" in given:
            self.found[-1][1][self._open[1]] = given["value"]
        elif tag == "input" and (given.get("type") not in ("checkbox", "radio", "file") or "checked" in given):
            self.found[-1][1][given["name"]] = given.get("value") or ""

    def handle_data(self, data):
        if self._open and self._open[0] == "textarea":
            self.found[-1][1][self._open[1]] += data.strip()

    def handle_endtag(self, tag):
        self._in_form &= tag != "form"
        if tag in ("select", "textarea"):
            self._open = None


def _click(page, name, within=None):
    """The drivers read English pages."""
    with page.expect_navigation():
        (within or page).get_by_role("button", name=name, exact=True).click()


def settle_conflict(page, value, reason):
    """On the `oversight` page, once it shows the conflict. Ends on the preview."""
    form = page.locator("#conflicts form").first
    form.locator("label", has=page.get_by_text(value, exact=True)).locator("input").check()
    form.locator("[name=reason]").fill(reason)
    _click(page, "Preview", form)


def review_warnings(page):
    """On the `oversight` page."""
    while page.locator("#warnings form").count():
        _click(page, "Mark as reviewed", page.locator("#warnings form").first)


def file_appeal(page, team_name, grounds, *, line="", attachments=()):
    """On the `appeals` page. `line` is a line's key. Ends on the appeal's page."""
    page.locator("[name=run]").select_option(label=team_name)
    page.locator("[name=line]").select_option(line)
    page.locator("[name=appellant]").fill(f"Captain of {team_name}")
    page.locator("[name=grounds]").fill(grounds)
    page.locator("#attachments").set_input_files(list(attachments))
    _click(page, "File the appeal")
    expect(page.locator("#decision")).to_be_visible()


def decide_appeal(page, verdict, reasons):
    """On an appeal's page. `verdict` is upheld, dismissed or withdrawn."""
    page.locator(f"[name=verdict][value={verdict}]").check()
    page.locator("[name=reasons]").fill(reasons)
    _click(page, "Record the decision")


def correct(page, values, reason=None):
    """On a run's page or an upheld appeal's. Ends on the preview. `depths_cm-0` names a list's first value."""
    page.locator("a[href$='/correct/']").first.click()
    for name, value in values.items():
        page.locator(f"[name='value:{name}']").fill(str(value))
    if reason:
        page.locator("[name=reason]").fill(reason)
    _click(page, "Preview")


def apply_change(page):
    """On a preview. Waits for its jobs, and answers any query with yes."""
    expect(page.get_by_role("button", name="Apply the change")).to_be_visible()
    for box in page.locator("[name=checked]").all():
        box.check()
    _click(page, "Apply the change")
    expect(page.get_by_text("The change has been applied.")).to_be_visible()


def finalise_on_page(page):
    """On the `finalise` page. Waits until nothing blocks it."""
    page.locator("#standings [type=checkbox]").check()
    _click(page, "Finalise the results")
    expect(page.get_by_role("heading", name="The results are final")).to_be_visible()
