"""Text from bytes."""

import codecs
import re
from contextlib import suppress

from fairfill.base import InputError, quote
from fairfill.files.draft import Draft, Unreadable

_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_LEGACY = ["cp932", "gb18030", "big5", "cp949", "euc_jp", "cp1251", "koi8_r", "cp1253", "cp1255", "cp1256", "cp874"]
_SAMPLE = 200_000  # bytes
_STRAY_BYTES = 4  # with no more than these it is UTF-8 with damage
_CLEAR_LEAD = 0.15  # in coherence over the runner-up; on a short table a smaller lead is often wrong
# "Item" and "Name" in those scripts. Finding one settles what statistics cannot on a few lines.
_CORNERS = re.compile(
    "品名|品目|物品|名前|氏名|名称|名稱|姓名|품목|물품|이름|Предмет|Вещь|Название|Имя|Αντικείμενο|Όνομα"
)


def decode(data: bytes, draft: Draft) -> str:
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    encoding = draft.options.encoding or marked or _guess(data, draft)
    try:
        text = data.decode(encoding)
    except (LookupError, UnicodeError, ValueError) as error:
        where = f"line {data[: error.start].count(10) + 1}" if isinstance(error, UnicodeDecodeError) else "it"
        raise InputError(
            f"{where} is not {quote(encoding)} text. Save it as UTF-8, or name the right --encoding."
        ) from None
    if "\0" in text:
        raise InputError("this is neither text nor a workbook. Save it as CSV or xlsx.")
    return text.lstrip("\ufeff").rstrip("\x1a")


def _guess(data: bytes, draft: Draft) -> str:
    head = data[:2000]
    if head.count(0) > len(head) // 8:
        return "utf-16-le" if head[1::2].count(0) > head[::2].count(0) else "utf-16-be"
    with suppress(UnicodeDecodeError):
        data.decode()
        return "utf-8"
    sample = data[:_SAMPLE]
    odd = _not_western(sample)
    encoding = "cp1252" if odd is None else _legacy(sample.rpartition(b"\n")[0] or sample)
    if encoding is None:
        raise Unreadable(
            f"the encoding is unclear, as line {sample.count(10, 0, odd) + 1} shows. Save the file as UTF-8, "
            "or name it with --encoding, such as cp1251, gbk or cp932.",
            "encoding",
        )
    text = f"the file is not UTF-8, so it was read as {encoding}."
    draft.warn(text, "If names look wrong, set --encoding.")
    return encoding


def _not_western(sample: bytes) -> int | None:
    """Where the bytes stop looking like accents among Latin letters: another script, or UTF-8 with damage."""
    bare = re.sub(rb"[\x80\xa0\xa3\x85\x91-\x97]", b" ", sample)
    if garbled := re.search(rb"[\x80-\xff]{4}|[\xc2\xc3][\x80-\xbf]|[\x81\x8d\x8f\x90\x9d]", bare):
        return garbled.start()
    high = [match.start() for match in re.finditer(rb"[\x80-\xff]", bare)]
    return high[0] if len(high) > len(re.findall(rb"[A-Za-z]", bare)) else None


def _legacy(sample: bytes) -> str | None:
    from charset_normalizer import from_bytes

    first_line = sample.partition(b"\n")[0]
    headed = [name for name in _LEGACY if _CORNERS.search(first_line.decode(name, "replace"))]
    if len(headed) == 1:
        return headed[0]
    if sample.decode(errors="replace").count("\ufffd") <= _STRAY_BYTES:
        return None
    guesses = sorted(from_bytes(sample, cp_isolation=_LEGACY), key=lambda guess: -guess.coherence)
    leads = [guess.coherence for guess in guesses] + [0, 0]
    return guesses[0].encoding if leads[0] - leads[1] >= _CLEAR_LEAD and not guesses[0].chaos else None
