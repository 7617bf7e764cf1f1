from django.urls import reverse
from playwright.sync_api import expect

from competition.models import Event, Run, Team
from competition.signin.keys import holder_of_code, owner_sign_in_path
from tests.support.browsers import LAPTOP
from tests.support.signup import FIVE_TRACKS, HEADER, as_xlsx, seventy_teams

OFFICIALS = "姓名\t角色\t赛道\n合成裁判长\t裁判长\t\n" + "".join(
    f"合成裁判{n}\t裁判员\t{track}\n" for n, track in enumerate(FIVE_TRACKS)
)


class Hand:
    """Counts a click for a button or a field, and two for a list or a file."""

    def __init__(self, page):
        self.page, self.clicks = page, 0

    def click(self, control):
        self.clicks += 1
        control.click()

    def go(self, role, name):
        with self.page.expect_navigation():
            self.click(self.page.get_by_role(role, name=name).first)

    def type(self, control, text):
        self.clicks += 1
        control.fill(text)

    def choose(self, control, choice):
        self.clicks += 2
        with self.page.expect_navigation():
            control.set_input_files(choice) if isinstance(choice, dict) else control.select_option(label=choice)


def test_seventy_teams_on_five_tracks_have_cards_and_heats_within_sixty_clicks(visit):
    page = visit(owner_sign_in_path(), size=LAPTOP)
    hand = Hand(page)
    hand.go("link", "Create an event")
    hand.type(page.get_by_label("Name of the event"), "合成赛事")
    hand.go("button", "Create the event")

    sheet = as_xlsx(报名表=[HEADER, *seventy_teams()])
    hand.choose(page.get_by_label("Registration sheet"), {"name": "报名表.xlsx", "mimeType": "", "buffer": sheet})
    expect(page.get_by_text("Choose above which track is meant.")).to_have_count(14)
    hand.choose(page.get_by_label("农机作业", exact=True), "New: Autonomous tillage (with a figure)")
    hand.go("button", "Import")
    expect(page.get_by_text("Teams imported: 70 new")).to_be_visible()

    hand.go("link", "2 Cards")
    hand.type(page.get_by_label("Or paste it"), OFFICIALS)
    hand.go("button", "Import the officials")
    for button in page.get_by_role("button", name="Tick all without a card").all():
        hand.click(button)
    hand.go("button", "Print new cards")
    codes = page.locator(".sign-in-card .code").all_inner_texts()
    page.evaluate("() => { window.print = () => { document.title = 'printed'; }; }")
    hand.click(page.get_by_role("button", name="Print", exact=True))
    expect(page).to_have_title("printed")
    hand.go("link", "Back to the officials")

    hand.go("link", "3 Draw")
    hand.type(page.get_by_label("Seed"), "3 5 1 6")
    expect(page.get_by_label("First start")).to_have_count(5)
    for field in page.get_by_label("Teams in a heat").all():
        hand.type(field, "14")
    hand.go("button", "Draw and plan the heats")
    expect(page.get_by_role("heading", name="Due in two places")).to_be_visible()
    poultry = page.get_by_role("region", name="家禽巡检机器人")
    hand.click(poultry.get_by_role("checkbox"))
    hand.type(poultry.get_by_label("First start"), "2030-05-01T14:00")
    hand.go("button", "Plan the heats")
    expect(page.get_by_text("No team is due in two places.")).to_be_visible()

    print(f"{hand.clicks} clicks")
    assert hand.clicks <= 60
    event = Event.objects.filter(name="合成赛事").first()
    entries = Team.objects.filter(track__event=event)
    assert (event.tracks.count(), event.squads.count(), entries.count(), len(set(codes))) == (5, 70, 84, 76)
    assert sum(holder_of_code(code).roles.filter(name="team").count() for code in codes) == 84
    assert not Run.objects.filter(team__in=entries, heat__starts_at=None).exists()

    page.goto(reverse("event-check-in", args=[event.pk]))
    page.get_by_label("Find a team").fill("ａ015")
    expect(page.locator(".arrivals > li:visible")).to_have_count(1)
    page.get_by_label("Find a team").fill(codes[-1])
    page.keyboard.press("Enter")
    expect(page.locator(".shown")).to_contain_text("合成70队")
