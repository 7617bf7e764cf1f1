import hashlib
import random
import re

import pytest
from playwright.sync_api import expect

from judging.desk.models import Arrival
from judging.ledger.facts import cell_value, files_of
from tests.support.browsers import LAPTOP
from tests.support.desk import hand_in_on_page
from tests.support.events import case_team, new_track, official, result_of, run_of
from tests.support.folders import CASES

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
