"""Guesses the encoding of text that does not say, from the letters that each would give."""

import locale
import re
from contextlib import suppress

import charset_normalizer

from clsc_desktop.storage import gazetteer

_CODE_PAGES = ("cp1252", "cp1250", "cp1254", "cp1257", "cp1251", "cp1253", "mac_roman", "cp850")
_MULTIBYTE = ("cp932", "gb18030")
# Each language's letters beyond ASCII, and the code page that its Windows writes.
_LANGUAGES = {
    "de": ("äöüßé", "cp1252"), "fr": ("àâæçéèêëîïôœùûüÿ", "cp1252"), "es": ("áéíñóúüªº", "cp1252"),
    "pt": ("áâãàçéêíóôõúªº", "cp1252"), "it": ("àèéìòù", "cp1252"), "sv": ("åäöé", "cp1252"),
    "da": ("æøåé", "cp1252"), "nl": ("éèëïöü", "cp1252"), "is": ("áéíóúæö", "cp1252"),
    "pl": ("ąćęłńóśźż", "cp1250"), "cs": ("áčďéěíňóřšťúůýž", "cp1250"),
    "sk": ("áäčďéíĺľňóôŕšťúýž", "cp1250"), "hu": ("áéíóöőúüű", "cp1250"),
    "hr": ("čćđšž", "cp1250"), "ro": ("ăâîşţ", "cp1250"), "tr": ("çğıİöşüâî", "cp1254"),
    "lt": ("ąčęėįšųūž", "cp1257"), "lv": ("āčēģīķļņšūž", "cp1257"), "et": ("äöõüšž", "cp1257"),
    "ru": ("абвгдеёжзийклмнопрстуфхцчшщъыьэюяіїєґ", "cp1251"),
    "el": ("αβγδεζηθικλμνξοπρσςτυφχψωάέήίόύώϊϋ", "cp1253"),
}  # fmt: skip
_ALPHABETS = [frozenset(letters + letters.upper()) for letters, _ in _LANGUAGES.values()]
_SIGNS = "€£¥°²³·×–—‘’“”„«»…§©®™µ\xa0"
_MOST_WORDS = 300


def likely_code_pages(content: bytes) -> tuple[tuple[str, str], ...]:
    """Those that read it equally well but differently, best first, each with a sample."""
    words = words_beyond_ascii(content)[:_MOST_WORDS]
    readings: dict[tuple[str, ...], str] = {}
    for page in dict.fromkeys((_system_code_page(), *_CODE_PAGES)):
        with suppress(UnicodeDecodeError):
            readings.setdefault(tuple(word.decode(page) for word in words), page)
    scores = {reading: sum(map(_is_word, reading)) for reading in readings}
    best = max(scores.values(), default=0)
    if best < len(words) * 0.8 and (multibyte := _multibyte_code_page(content)):
        return ((multibyte, ""),)
    likely = [reading for reading in readings if scores[reading] == best]
    for is_city in (gazetteer.is_spelt_like_a_city, gazetteer.is_city) if len(likely) > 1 else ():
        cities = {reading: sum(map(is_city, reading)) for reading in likely}
        likely = [reading for reading in likely if cities[reading] == max(cities.values())]
    telling = [at for at in range(len(words)) if len({reading[at] for reading in likely}) > 1]
    shown = (telling or list(range(len(words))))[:3]
    guesses = tuple((readings[r], ", ".join(r[at] for at in shown)) for r in likely)
    return guesses or ((_CODE_PAGES[0], ""),)


def words_beyond_ascii(content: bytes) -> list[bytes]:
    words = dict.fromkeys(re.findall(rb"[A-Za-z\x80-\xff]+", content))
    return [word for word in words if not word.isascii()]


def _system_code_page() -> str:
    if (page := locale.getencoding().casefold()) in _CODE_PAGES:
        return page
    language = (locale.getlocale()[0] or "")[:2]
    return _LANGUAGES[language][1] if language in _LANGUAGES else _CODE_PAGES[0]


def _is_word(word: str) -> bool:
    if re.search(r"[^\W\d_][£¥°§©®³×„…«][^\W\d_]|[£¥][^\W\d_]{2}", word):
        return False
    return all(map(_fits_an_alphabet, re.split(f"[{_SIGNS}]", word)))


def _fits_an_alphabet(word: str) -> bool:
    foreign = [letter for letter in word if not letter.isascii()]
    if not foreign:
        return True
    has_stray_capital = not word.isupper() and any(c.isupper() and c in foreign for c in word[1:])
    if has_stray_capital or not any(alphabet.issuperset(foreign) for alphabet in _ALPHABETS):
        return False
    is_all_foreign, is_latin = len(foreign) == len(word), max(foreign) < "ɐ"
    return not (is_all_foreign and len(word) > 3) if is_latin else is_all_foreign


def _multibyte_code_page(content: bytes) -> str | None:
    words = b" ".join(dict.fromkeys(re.findall(rb"[^\s,;]*[\x80-\xff][^\s,;]*", content[: 2**20])))
    best = charset_normalizer.from_bytes(words, cp_isolation=list(_MULTIBYTE)).best()
    return best.encoding if best else None
