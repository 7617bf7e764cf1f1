from pathlib import Path
from typing import Any

from django.core.management import CommandParser

from competition.commands import DataCommand
from judging.backups.generations import latest_in
from judging.backups.keys import secret_key_file
from judging.backups.restoring import restore
from scoring.text import LANGUAGES, Text

_KEPT = Text("The data that it replaced is kept in {path}", "被替换的数据保存在 {path}")
_OTHER_KEY = Text(
    "FIELDJUDGE_SECRET_KEY is not the backup's key, so its sign-ins, card codes and lots do not hold yet. "
    "Set it to what is in {path}, or unset it, and restart.",
    "FIELDJUDGE_SECRET_KEY 与备份中的密钥不同，原有的登录状态、登录码和抽签结果暂时无效。"
    "请将其设为 {path} 的内容或取消该设置，然后重启。",
)


class Command(DataCommand):
    help = "Replaces all data with a backup, also while serving. What it replaces is backed up first."

    migrates_first = False

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path, help="a backup, or the folder of automatic backups for its latest")
        parser.add_argument("--lang", choices=LANGUAGES, default="en")

    def handle(self, *args: Any, **options: Any) -> None:
        path = latest_in(options["file"]) if options["file"].is_dir() else options["file"]
        restored = restore(path)
        lines = [Text("Restored {path}", "已恢复 {path}").format(path=path), restored.manifest.summary]
        if restored.replaced:
            lines.append(_KEPT.format(path=restored.replaced))
        if restored.key_overruled:
            lines.append(_OTHER_KEY.format(path=secret_key_file()))
        self.stdout.write(Text.of("\n").join(lines).pick(options["lang"]))
