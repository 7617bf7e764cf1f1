"""The kinds of paper, and the people who sign them."""

from enum import StrEnum

from competition.access import Can
from scoring.text import Text


class Paper(StrEnum):
    RUN_RECORD = "run-record"
    SCORE_SHEET = "score-sheet"
    RESULT_LIST = "result-list"
    CERTIFICATE = "certificate"
    BLANK_FORM = "blank-form"
    REGISTER = "register"
    AWARD_NOTICE = "award-notice"

    @property
    def label(self) -> Text:
        return _PAPERS[self]

    @property
    def can(self) -> Can:
        """Who may see it. Judges get only the papers that cannot reveal the reference."""
        if self in (Paper.CERTIFICATE, Paper.AWARD_NOTICE):
            return Can.REVIEW
        return Can.RECORD if self in (Paper.RUN_RECORD, Paper.BLANK_FORM) else Can.SIGN

    @property
    def template(self) -> str:
        return f"sheets/papers/{self.name.lower()}.html"


class Signer(StrEnum):
    TEAM = "team"
    REFEREE = "referee"
    NOTARY = "notary"

    @property
    def label(self) -> Text:
        return _SIGNERS[self]


SIGNED_PAPERS = (Paper.RUN_RECORD, Paper.SCORE_SHEET)
PRINT_LANGUAGES = {"zh": Text("Chinese", "中文"), "en": Text("English", "英文"), "both": Text("Both", "中英对照")}

_PAPERS = {
    Paper.RUN_RECORD: Text("Run record", "比赛记录单"),
    Paper.SCORE_SHEET: Text("Score sheet", "成绩单"),
    Paper.RESULT_LIST: Text("Result list", "成绩总表"),
    Paper.CERTIFICATE: Text("Award certificate", "获奖证书"),
    Paper.BLANK_FORM: Text("Paper entry form", "纸质录入表"),
    Paper.AWARD_NOTICE: Text("Notice of awards", "获奖名单公示"),
    Paper.REGISTER: Text("Register of decisions", "裁定事项登记表"),
}
_SIGNERS = {
    Signer.TEAM: Text("Team", "参赛队伍"),
    Signer.REFEREE: Text("Referee", "裁判员"),
    Signer.NOTARY: Text("Notary", "公证员"),
}
