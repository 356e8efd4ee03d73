"""Bytes as text: Unicode, Unicode with stray bytes, or a code page that is stated or guessed."""

import codecs
import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

from clsc_desktop.domain.problems import InputError
from clsc_desktop.domain.text.wording import listed
from clsc_desktop.storage.sheets.code_pages import likely_code_pages, words_beyond_ascii

_MARKED_ENCODINGS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_DECLARED = re.compile(rb"""(?i)<(?:\?xml|meta)\b[^>]*?(?:encoding|charset)=["']?([\w-]+)""")
_STRAY = re.compile("[\udc80-\udcff]+")  # What "surrogateescape" makes of a byte.
# Latin letters and signs, what takes three bytes, or a whole word of one other alphabet.
_NO_ACCIDENT = re.compile("[\0-\u021b\u0800-\ud7ff\uff00-\U0001ffff]+|[\u0370-\u06ff]{3,}")


class Text(NamedTuple):
    content: str
    encodings: tuple[tuple[str, str], ...] = ()  # If guessed: each that fits, with a sample.
    remarks: tuple[str, ...] = ()


def decoded(contents: Mapping[Path, bytes], encoding: str | None) -> dict[Path, Text]:
    """`encoding` is for what is not Unicode."""
    if encoding:
        try:
            b"a".decode(encoding, "ignore")
        except LookupError:
            raise _bad_encoding(f'"{encoding}" is not an encoding.') from None
    texts = {file: _without_guessing(file, content, encoding) for file, content in contents.items()}
    # One guess for all files, so that a name reads the same in each.
    legacy = b"\n".join(contents[file] for file, text in texts.items() if text is None)
    guesses = likely_code_pages(legacy) if legacy else ()
    return {
        file: text or Text(contents[file].decode(guesses[0][0], "replace"), guesses)
        for file, text in texts.items()
    }


def wide_encoding(content: bytes) -> str | None:
    """UTF-16 or UTF-32, by its mark or by its zeros."""
    encoding = next((e for mark, e in _MARKED_ENCODINGS.items() if content.startswith(mark)), None)
    if encoding is None and content[:200].count(0) > len(content[:200]) / 4:
        return "utf-16-be" if content[0] == 0 else "utf-16-le"
    return encoding


def _without_guessing(file: Path, content: bytes, encoding: str | None) -> Text | None:
    wide = wide_encoding(content)
    with suppress(UnicodeDecodeError):
        return Text(content.decode(wide or "utf-8-sig"))
    if wide:
        # Some programs end the file with a line feed or an end mark of a single byte.
        text = content.decode(wide, "replace").removesuffix("\ufffd")
        return Text(text, remarks=_strays_in(file, text, re.compile("\ufffd"), "UTF-16", ""))
    if content.startswith(codecs.BOM_UTF8) or _is_mostly_utf8(content):
        return _with_stray_bytes(file, content, encoding)
    if encoding:
        try:
            return Text(content.decode(encoding))
        except UnicodeDecodeError as error:
            line = content.count(b"\n", 0, error.start) + 1
            message = f"Line {line} of {file.name} is not in the encoding {encoding}."
            raise _bad_encoding(message) from None
    if declared := _DECLARED.search(content[:4096]):
        # As in browsers, since the files that say Latin-1 have Windows' euro sign and quotes.
        name = re.sub("(?i)^(iso-8859-1|latin-?1)$", "cp1252", declared[1].decode())
        with suppress(LookupError, UnicodeError):
            return None if name.casefold().startswith("utf") else Text(content.decode(name))
    return None


def _is_mostly_utf8(content: bytes) -> bool:
    """A code page makes valid UTF-8 of a word now and then, but hardly one of likely letters."""
    words = [word.decode("utf-8", "surrogateescape") for word in words_beyond_ascii(content)]
    valid = [word for word in words if not _STRAY.search(word)]
    likely = sum(bool(_NO_ACCIDENT.fullmatch(word)) for word in valid)
    return likely > 0 and 2 * likely >= len(valid) and 5 * likely >= len(words)


def _with_stray_bytes(file: Path, content: bytes, encoding: str | None) -> Text:
    """Such bytes mostly come from a line that was pasted in from a file in a code page."""
    text = content.decode("utf-8-sig", "surrogateescape")
    words = (word.decode("utf-8", "surrogateescape") for word in words_beyond_ascii(content))
    strays = " ".join(filter(_STRAY.search, words)).encode("utf-8", "surrogateescape")
    page = encoding or likely_code_pages(strays)[0][0]
    mended = _STRAY.sub(
        lambda run: run[0].encode("utf-8", "surrogateescape").decode(page, "replace"), text
    )
    return Text(mended, remarks=_strays_in(file, text, _STRAY, "UTF-8", page))


def _strays_in(
    file: Path, text: str, stray: re.Pattern[str], encoding: str, page: str
) -> tuple[str, ...]:
    lines = re.split(r"\r\n?|\n", text)
    numbers = [str(number) for number, line in enumerate(lines, 1) if stray.search(line)]
    if not numbers:
        return ()
    where = f"line{'s' if len(numbers) > 1 else ''} {listed(numbers)}"
    read_as = f", which were read as {page}" if page else ""
    return (
        f"{file.name} is in the encoding {encoding}, except for stray bytes in {where}{read_as}. "
        "Check the spelling there.",
    )


def _bad_encoding(message: str) -> InputError:
    return InputError.single("bad_encoding", message, "Name another, such as cp1250 or cp1254.")
