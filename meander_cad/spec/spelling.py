"""Fold the ways in which people type a word or a key into one spelling."""

import re
import unicodedata


def normalised(text: str) -> str:
    """Typed text without full-width letters, odd spaces or typographic dashes."""
    if text.isascii():
        return text
    text = re.sub("[\u200b-\u200f\u2060\ufeff]", "", unicodedata.normalize("NFKC", text))
    return re.sub("[\u2010-\u2015\u2212]", "-", text)


def folded_key(key: object) -> str:
    """A key as the models spell it, whatever its case and hyphens."""
    return re.sub(r"[\s-]+", "_", normalised(str(key)).strip().lower())


def squeezed(text: str) -> str:
    """A word without its case, spaces, hyphens or full stop."""
    return re.sub(r"[\s_.-]", "", normalised(text).lower())
