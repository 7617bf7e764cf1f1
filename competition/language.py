"""Picks the reader's language from a `Text`."""

from django.utils.functional import lazy
from django.utils.translation import get_language

from scoring.text import Text


def current_language() -> str:
    """Either zh or en."""
    return "en" if (get_language() or "zh").startswith("en") else "zh"


def say(text: Text) -> str:
    return text.pick(current_language())


say_later = lazy(say, str)
"""For labels that are declared before any reader is known, such as a form's."""
