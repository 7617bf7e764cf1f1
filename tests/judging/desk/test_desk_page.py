import hashlib
import random
import re

import pytest
from playwright.sync_api import expect

from judging.desk.models import Arrival
from judging.ledger.facts import cell_value, files_of, read_as_of
from tests.support.browsers import LAPTOP, PHONE
from tests.support.desk import hand_in_on_page
from tests.support.events import case_team, new_track, official, result_of, run_of
from tests.support.folders import CASES
from tests.support.oversight import apply_change

CHUNKS = re.compile(r"/uploads/.+offset=(\d+)")


def test_a_dropped_folder_is_proposed_asked_about_and_receipted(visit, event, tillage, paths, tmp_path):
    plan, actual = paths
    (tmp_path / "成果").mkdir()
    (tmp_path / plan).write_bytes(paths[plan])
    (tmp_path / "成果" / "log.yaml").write_bytes(paths[actual])
    page = visit(f"/tracks/{tillage.pk}/desk/", official(event, "desk"), language="zh")
    expect(page.locator("#drop[data-ready]")).to_be_visible()
    devtools = page.context.new_cdp_session(page)
    for step in ("dragEnter", "dragOver", "drop"):
        data = {"items": [], "files": [str(tmp_path)], "dragOperationsMask": 1}
        devtools.send("Input.dispatchDragEvent", {"type": step, "x": 400, "y": 300, "data": data})

    expect(page.locator(".arrival")).to_have_attribute("aria-busy", "false")
    button = page.get_by_role("button", name="为 甲队 提交")
    expect(button).to_be_disabled()
    page.get_by_label("实际作业路径").select_option(f"{tmp_path.name}/成果/log.yaml")
    page.get_by_label("主办方监测路径").select_option(value="")
    expect(page.locator(".arrival .badge")).to_have_text(["可读取"] * 2)
    lost = []
    page.route("**/hand-in/", lambda route: (lost.append(route), route.abort()), times=1)
    button.click()
    expect(page.locator("#handed-in .badge")).to_have_text(["可读取"] * 2)
    assert (len(lost), tillage.records.filter(action="hand_in.received").count()) == (1, 1)
    page.goto(page.locator(".done a").get_attribute("href"))
    expect(page.locator(".receipt")).to_contain_text(hashlib.sha256(paths[actual]).hexdigest())


def test_a_large_file_resumes_after_a_reload_with_its_first_time(visit, event, tmp_path):
    track = new_track(event, "uav-survey")
    team, mosaic = run_of(track, "甲队").team, tmp_path / "ortho.tif"
    mosaic.write_bytes(random.Random(1).randbytes(2**25 + 77))
    page = visit(f"/teams/{team.pk}/desk/", official(track, "team", team=team))
    page.on("dialog", lambda dialog: dialog.accept())
    page.route(CHUNKS, lambda route: route.continue_() if "offset=0&" in route.request.url else route.abort())
    expect(page.locator("#drop[data-ready]")).to_be_visible()
    page.locator("#choose-files").set_input_files(mosaic)
    expect(page.get_by_text("No connection at 1.0 / 32.0 MB")).to_be_visible()
    first = Arrival.objects.get(track=track).received_at

    page.reload()
    page.unroute(CHUNKS)
    expect(page.get_by_text("Not yet copied: ortho.tif")).to_be_visible()
    offsets = []
    page.on("request", lambda request: offsets.extend(CHUNKS.findall(request.url)))
    hand_in_on_page(page, "甲队", [mosaic])
    state = result_of(track, "甲队").run_state
    assert min(map(int, offsets)) == 2**20
    assert [each["received_at"] for each in state["hand_ins"]] == [first.isoformat()]
    assert files_of(state)["orthomosaic"]["parts"][0]["sha256"] == hashlib.sha256(mosaic.read_bytes()).hexdigest()


def test_the_browser_hashes_rightly_and_starts_over_for_a_lookalike_file(visit, event):
    page = visit("/", official(event, "desk"))
    content = random.Random(2).randbytes(200)
    hashes = page.evaluate(
        """async (bytes) => {
          const { Sha256 } = await import("/static/js/lib/sha256.js");
          return bytes.map((_, length) => {
            const hash = new Sha256(), data = Uint8Array.from(bytes);
            for (const [from, to] of [[0, length >> 1], [length >> 1, length]]) hash.update(data.subarray(from, to));
            return hash.hex();
          });
        }""",
        list(content),
    )
    assert hashes == [hashlib.sha256(content[:length]).hexdigest() for length in range(200)]

    uploaded = page.evaluate(
        """async (eventId) => {
          const { uploadFile } = await import("/static/js/lib/upload.js");
          const file = (byte) => new File([new Uint8Array(2 ** 22).fill(byte)], "a.tif", { lastModified: 1 });
          const stop = new AbortController(), onProgress = (sent) => sent && stop.abort();
          const broken = await uploadFile(file(1), { eventId, onProgress, signal: stop.signal }).catch((e) => e.name);
          return [broken, (await uploadFile(file(2), { eventId })).sha256];
        }""",
        event.pk,
    )
    assert uploaded == ["AbortError", hashlib.sha256(b"\2" * 2**22).hexdigest()]


def test_the_referee_clicks_the_corners_and_sees_the_classification(visit, event, empty_track):
    track = empty_track("tillage-pattern")
    written = case_team("tillage-pattern", "plain-photo")["inputs"]["image_corners"]
    corners = [[float(each) for each in corner] for corner in written]
    page = visit(f"/tracks/{track.pk}/desk/", official(event, "head_judge"), size=LAPTOP)
    hand_in_on_page(page, "乙队", {"after_image": CASES / "tillage-pattern" / "photo-after.jpg"})
    page.get_by_role("link", name="Corners and review").click()
    expect(page.get_by_role("button", name="Place corner 1")).to_have_attribute("aria-pressed", "true")
    photo = page.locator(".photo")
    scale = photo.bounding_box()["width"] / int(page.locator("#marking").get_attribute("data-width"))
    for x, y in corners:
        photo.click(position={"x": x * scale, "y": y * scale})
    page.get_by_role("button", name="Save the corners").click()
    expect(page.get_by_role("img", name="Ground classed as tilled")).to_be_visible()
    saved = cell_value(result_of(track, "乙队").run_state, "image_corners")
    assert [[float(each) for each in corner] for corner in saved] == [pytest.approx(each, abs=2) for each in corners]


def drop(page, tmp_path, files):
    for name, content in files.items():
        (tmp_path / name).write_bytes(content)
    expect(page.locator("#drop[data-ready]")).to_be_visible()
    page.locator("#choose-files").set_input_files([tmp_path / name for name in files])
    return page.locator(".reading.asking")


def test_the_desk_settles_an_ambiguous_log(visit, event, tillage, paths, two_receivers, tmp_path):
    plan = next(iter(paths))
    page = visit(f"/tracks/{tillage.pk}/desk/", official(event, "desk"), language="zh")
    expect(drop(page, tmp_path, {plan: paths[plan], "实际.csv": two_receivers})).to_contain_text("lon2")
    expect(page.locator(".arrival .badge")).to_have_text(["可读取", "读法待确认"])
    log = page.locator(".reading").nth(1)
    log.get_by_label("经度", exact=True).select_option(label="lon1")
    log.get_by_role("button", name="恢复自动识别").click()
    expect(log.get_by_label("经度", exact=True)).to_have_value("-1")
    log.get_by_label("经度", exact=True).select_option(label="lon2")
    log.get_by_label("纬度", exact=True).select_option(label="lat2")
    expect(log).to_have_attribute("aria-busy", "false")
    expect(page.locator(".arrival .badge")).to_have_text(["可读取"] * 2)
    expect(log.locator("th.used")).to_contain_text(["lon2", "lat2"])
    expect(log.get_by_role("img")).to_be_visible()
    page.get_by_role("button", name="为 甲队 提交").click()
    page.goto(page.locator(".done a").get_attribute("href"))
    expect(page.locator(".read-as")).to_contain_text("经度：lon2")
    state = result_of(tillage, "甲队").run_state
    assert read_as_of(state) == {"actual_path": {"lon": "lon2", "lat": "lat2"}}
    assert state["hand_ins"][0]["received_at"] == Arrival.objects.get(track=tillage).received_at.isoformat()


def test_the_head_judge_settles_a_log_that_was_handed_in_as_it_was(
    visit, event, tillage, paths, two_receivers, tmp_path
):
    plan, run = next(iter(paths)), run_of(tillage, "甲队")
    page = visit(f"/tracks/{tillage.pk}/desk/", official(event, "head_judge"), size=LAPTOP)
    questions = []
    page.on("dialog", lambda dialog: (questions.append(dialog.message), dialog.accept()))
    expect(drop(page, tmp_path, {plan: paths[plan], "实际.csv": two_receivers})).to_be_visible()
    page.get_by_role("button", name="Hand in for 甲队").click()
    expect(page.locator("#handed-in .badge")).to_have_text(["Readable", "Needs settling"])
    assert "still needs settling" in questions[0]

    page.goto(f"/runs/{run.pk}/")
    page.get_by_role("link", name="How it is read").last.click()
    page.get_by_label("Longitude", exact=True).select_option(label="lon2")
    page.get_by_label("Latitude", exact=True).select_option(label="lat2")
    expect(page.locator("#verdict .badge")).to_have_text("Readable")
    page.get_by_label("Reason").fill("The second receiver is on the implement")
    page.get_by_role("button", name="Preview").click()
    expect(page.locator("#preview")).to_contain_text("Longitude: lon2")
    apply_change(page)
    result = result_of(tillage, "甲队")
    assert read_as_of(result.run_state) == {"actual_path": {"lon": "lon2", "lat": "lat2"}}
    assert "tracking_error_cm" in result.measurements[0].outcome.figures


def test_a_team_tries_its_log_on_a_phone(visit, event, two_receivers, tmp_path):
    track = new_track(event, "tillage-draft")
    team = run_of(track, "甲队").team
    page = visit(f"/teams/{team.pk}/try/", official(track, "team", team=team), size=PHONE)
    expect(drop(page, tmp_path, {"实际.csv": two_receivers})).to_be_visible()
    page.get_by_label("Longitude", exact=True).select_option(label="lon2")
    page.get_by_label("Latitude", exact=True).select_option(label="lat2")
    expect(page.locator(".arrival .badge")).to_have_text("Readable")
    expect(page.locator(".hand-in")).to_have_count(0)
    assert page.evaluate("document.documentElement.scrollWidth") <= PHONE[0]
