"""Both languages in templates: `{% t "Run {n}" "第 {n} 次上场" n=run.attempt %}` and `{{ line.label|say }}`."""

from base64 import b64encode
from collections.abc import Mapping

from django import template

from competition import language
from scoring.exact import Exact, fixed
from scoring.measuring import Evidence
from scoring.text import Text

register = template.Library()


@register.simple_tag
def t(en: str, zh: str, **values: object) -> str:
    # A template's literals count as safe markup. `str.__str__` makes them plain, so that the result is escaped.
    return language.say(Text(str.__str__(en), str.__str__(zh)).format(**values))


@register.filter
def say(text: Text | Mapping[str, str] | str | None) -> str:
    """A `Text`, or one as it is stored."""
    if isinstance(text, Mapping):
        text = Text.load(text)
    return language.say(text) if isinstance(text, Text) else text or ""


@register.filter
def points(value: Exact) -> str:
    return fixed(value)


@register.filter
def drawn(picture: Evidence) -> str:
    """The `src` of an image that shows `picture` in the reader's language."""
    return "data:image/svg+xml;base64," + b64encode(picture.draw(language.current_language()).encode()).decode()
