from playwright.sync_api import expect

from tests.support.events import new_track, official


def test_the_start_page_lists_a_track_in_either_language(event, visit):
    track = new_track(event)
    page = visit("/", official(track, "judge"))
    expect(page.get_by_role("button", name="Sign out")).to_be_visible()
    assert page.evaluate("isSecureContext") is False
    page.get_by_role("link", name="中文").click()
    expect(page.get_by_role("button", name="退出")).to_be_visible()
    expect(page.get_by_role("heading", name=track.title).first).to_be_visible()
