from django.urls import reverse
from playwright.sync_api import expect

from tests.support.browsers import LAPTOP, PHONE
from tests.support.events import imported, new_event, official


def test_the_usual_grades_take_one_click_and_a_special_award_can_be_undone(visit):
    track = imported(event := new_event(), "tie-break")
    page = visit(reverse("event-awards", args=[event.pk]), official(event, "organiser"), LAPTOP, "zh")
    expect(page.locator(".award-preview .badge")).to_have_text("预览，尚未保存")
    page.get_by_role("button", name="保存到全部").click()
    expect(page.locator(".award-preview .badge")).to_have_text("暂定")
    expect(page.locator(".band > p > b")).to_have_text(["一等奖", "二等奖", "三等奖"])

    page.get_by_role("link", name="证书样式").last.click()
    page.get_by_label("标题").fill("荣誉证书")
    page.get_by_role("button", name="保存并预览").click()
    expect(page.locator(".certificate h1")).to_have_text("荣誉证书")

    page.set_viewport_size({"width": PHONE[0], "height": PHONE[1]})
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE[0]
    page.goto(reverse("track-awards", args=[track.pk]))
    page.get_by_text("颁发单项奖").click()
    page.get_by_label("奖项名称").fill("最佳创意奖")
    page.get_by_label("获奖队伍").select_option(label="甲队")
    page.get_by_label("获奖理由").fill("夹爪新颖")
    page.get_by_role("button", name="颁发", exact=True).click()
    page.get_by_text("撤销", exact=True).click()
    assert page.evaluate("document.documentElement.scrollWidth") == PHONE[0]
    page.get_by_label("撤销理由").fill("选错队伍")
    page.get_by_role("button", name="确认撤销").click()
    expect(page.locator("#special")).to_contain_text("尚未颁发")
