"""Registration sheets, and importing them as a browser would."""

import csv
import io
import re
from html import unescape

from django.core.files.uploadedfile import SimpleUploadedFile
from openpyxl import Workbook

from tests.support.organiser import post

HEADER = ("序号", "赛道", "队伍编号", "队名", "学校", "组别", "队员", "指导教师", "联系电话")
FIVE_TRACKS = ("激光除草", "家禽巡检机器人", "小番茄采摘", "鱼群检测", "农机作业")


def seventy_teams():
    """Every fifth team enters a second track."""
    for n in range(1, 71):
        tracks = FIVE_TRACKS[n % 5] + (f"、{FIVE_TRACKS[1]}" if n % 5 == 0 else "")
        members = "、".join(f"合成队员{n}{each}" for each in "甲乙丙")
        yield (
            n,
            tracks,
            f"A{n:03}",
            f"合成{n}队",
            f"虚构第{n % 9 + 1}大学",
            "高校组",
            members,
            f"合成教师{n}",
            13800000000 + n,
        )


def as_csv(*rows, encoding="gbk"):
    text = io.StringIO()
    csv.writer(text).writerows(rows)
    return text.getvalue().encode(encoding)


def as_xlsx(merged=(), **sheets):
    book, content = Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
        for cells in merged:
            sheet.merge_cells(cells)
    book.save(content)
    return content.getvalue()


def preview(client, event, content):
    return post(client, "event-import", event, table=SimpleUploadedFile("报名表.xlsx", content))


def carried(shown):
    return dict(re.findall(r'name="(sheet|digest)" value="([^"]*)"', unescape(shown.text)))


def send(client, event, shown, do="import", **choices):
    """Presses a button of the preview that was `shown`."""
    return post(client, "event-import", event, do=do, **carried(shown), **choices)


def import_sheet(client, event, content, **choices):
    shown = preview(client, event, content)
    return send(client, event, send(client, event, shown, "preview", **choices) if choices else shown, **choices)
