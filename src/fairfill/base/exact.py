"""Exact numbers: reading them, holding them in arrays without overflow, and writing them."""

import math
import re
from collections.abc import Callable, Sequence
from decimal import Context, Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from fairfill.base import size_limits
from fairfill.base.errors import InputError
from fairfill.base.words import quote

Array: TypeAlias = NDArray[Any]
Number: TypeAlias = int | Fraction

ROOM = 2**60  # int64 arrays stay below this, so a few sums and differences cannot wrap
_DOUBLE_DIGITS = 17  # the most that a double's shortest decimal has
_EXTREME = 1e95  # the ratio of two doubles within this factor of 1 is far from underflow
_SAMPLE = 10_000  # cells that are tried first, since one long decimal settles it
_DECIMAL = re.compile(r"([+-]?)([0-9]*)(?:\.([0-9]*))?(?:[eE]([+-]?[0-9]+))?")
_RATIO = re.compile(r"([+-]?[0-9]+)\s*/\s*([0-9]+)")


def _from_text(text: str) -> Number:
    if len(text) > size_limits.DIGITS:
        raise ValueError(f"has more than {size_limits.DIGITS} digits; round it")
    if (match := _DECIMAL.fullmatch(text)) and (match[2] or match[3]):
        sign, whole, part, exponent = match.groups("")
        if abs(int(exponent or 0)) > size_limits.EXPONENT:
            raise ValueError(f"has an exponent beyond {size_limits.EXPONENT}; change the unit")
        digits, shift = int(sign + whole + part), int(exponent or 0) - len(part)
        return digits * int(10**shift) if shift >= 0 else Fraction(digits, 10**-shift)
    if (match := _RATIO.fullmatch(text)) and int(match[2]):
        return Fraction(int(match[1]), int(match[2]))
    raise ValueError("is not a finite number; write one such as 12, 0.5 or 1/3")


def number(value: object, place: str | Callable[[], str]) -> Number:
    """`value` as written: a float means its shortest decimal, so 0.1 is one tenth."""
    if isinstance(value, int | np.integer | np.bool_):
        return int(value)
    if isinstance(value, Fraction):
        return value
    try:
        return _from_text(str(value).strip() if isinstance(value, str | float | np.floating | Decimal) else "")
    except ValueError as problem:
        raise InputError(f"{place if isinstance(place, str) else place()}: {quote(value)} {problem}.") from None


def largest(array: Array | int) -> int:
    if isinstance(array, int):
        return abs(array)
    return max(int(array.max()), -int(array.min())) if array.size else 0


def integers(values: Sequence[Any] | Array, headroom: int = 1) -> Array:
    """An int64 array if sums of `headroom` entries fit, and otherwise one of Python integers."""
    array = values if isinstance(values, np.ndarray) else np.array(values, dtype=object)
    return array.astype(np.int64 if largest(array) * max(headroom, 1) < ROOM else object, copy=False)


def times(array: Array, factor: Array | int) -> Array:
    """The product, widened to Python integers where int64 would wrap."""
    if isinstance(factor, int) and factor == 1:
        return array
    if array.dtype != object and max(largest(array), 1) * largest(factor) >= ROOM:
        array = array.astype(object)
    return array * factor


def descending(row: Array, places: Array) -> tuple[Array, Array]:
    """The rising `places` from the largest value down, and those values. Packed keys sort several times faster."""
    values, bits = row[places], len(row).bit_length()
    if values.dtype == object or largest(values).bit_length() + bits > 62:
        order = np.argsort(-values, kind="stable")
        return places[order], values[order]
    keys = places - (values.astype(np.int64, copy=False) << bits)
    keys.sort()
    return keys & (2**bits - 1), -(keys >> bits)


def ceil_divide(array: Array, divisor: Array | int) -> Array:
    if largest(divisor) >= ROOM:
        array = array.astype(object)
    return -(-array // divisor)


def rough(rows: Array) -> Array:
    """Each row as floats of size at most 1. They steer searches and never decide one."""
    top = np.maximum(np.abs(rows).max(axis=-1, keepdims=True, initial=0), 1)
    return np.asarray(rows / top, dtype=float)


def logs(values: Array) -> Array:
    """The logarithms of the sizes, with 0 for 0."""
    sizes = np.maximum(np.abs(values), 1)
    return np.asarray(np.frompyfunc(math.log, 1, 1)(sizes) if sizes.dtype == object else np.log(sizes), float)


def from_logs(levels: Array, bits: int = 26) -> Array:
    """Integers in about the ratios of these logarithms, the least of which has that many bits."""
    doublings = (levels - levels.min()) / math.log(2)
    return integers([round(2 ** (bits + d % 1)) << int(d) for d in doublings.tolist()])


def least_ratios(rows: Array, divisors: Array) -> list[Number]:
    """The least of `row / divisors` for each row. Floats pick out the few entries worth dividing exactly."""
    if (divisors == 1).all():
        return list(rows.min(axis=1).tolist())
    distinct = np.unique(divisors)
    least = np.stack([rows[:, divisors == divisor].min(axis=1) for divisor in distinct], axis=1)
    ratios = rough(least) / rough(distinct).clip(1e-150)
    lowest = ratios.min(axis=1, keepdims=True)
    near = (ratios <= lowest + np.abs(lowest) * 1e-9 + 1e-150) | (largest(distinct) >= 10**150)
    return [
        min(map(Fraction, row[mask].tolist(), distinct[mask].tolist())) for row, mask in zip(least, near, strict=True)
    ]


def fingerprint(row: Array) -> object:
    """Hashable, and equal exactly for equal rows."""
    return tuple(row.tolist()) if row.dtype == object else row.tobytes()


def common_scale(values: Sequence[Number]) -> tuple[list[int], int]:
    """Integers, and the one denominator that turns them back into `values`."""
    scale = 1
    for denominator in {value.denominator for value in values}:
        scale = math.lcm(scale, denominator)
        if scale.bit_length() > 8 * size_limits.DIGITS:
            raise InputError("The fractions have too many different denominators to add up. Round them to decimals.")
    return [value.numerator * (scale // value.denominator) for value in values], scale


def scale_floats(floats: Array) -> tuple[Array, int] | None:
    """`common_scale` for doubles of up to 15 digits, where the shortest decimal is found without text."""
    if floats.size > _SAMPLE and scale_floats(floats.ravel()[:: floats.size // _SAMPLE + 1]) is None:
        return None
    top = float(np.abs(floats).max(initial=0))
    for places in range(10):
        if not top * 10**places < 1e15:
            break
        scaled = np.rint(floats * 10**places)
        if (scaled / 10**places == floats).all():
            return scaled.astype(np.int64), 10**places
    return None


def places_of(floats: Array) -> int | None:
    """Enough decimal places for all these doubles. None if some are not finite, or of extreme size."""
    top = max(floats.max(initial=0), -floats.min(initial=0))
    least = min(floats.min(initial=1, where=floats > 0), -floats.max(initial=-1, where=floats < 0))
    return _DOUBLE_DIGITS - math.floor(math.log10(least)) if least > 1 / _EXTREME and top < _EXTREME else None


def from_floats(floats: Array, places: int) -> Array:
    """The shortest decimal of each double, times 10**places."""
    shift, flat = Context(prec=2 * _DOUBLE_DIGITS).scaleb, floats.ravel()
    numbers, nonzero = np.zeros(flat.size, object), np.flatnonzero(flat)
    numbers[nonzero] = [int(shift(Decimal(repr(cell)), places)) for cell in flat[nonzero].tolist()]
    return numbers.reshape(floats.shape)


def simplify(value: Number) -> Number:
    return value.numerator if value.denominator == 1 else value


def spell(value: Number) -> str:
    """The exact decimal if there is one, and otherwise a fraction."""
    places = value.denominator.bit_length()
    scaled, rest = divmod(abs(value.numerator) * 10**places, value.denominator)
    if rest:
        return f"{Decimal(value.numerator)}/{Decimal(value.denominator)}"
    digits = str(Decimal(scaled)).rjust(places + 1, "0")  # Decimal has no cap on printed digits
    return "-" * (value < 0) + f"{digits[:-places]}.{digits[-places:]}".rstrip("0").rstrip(".")


def for_json(value: Number) -> int | float | str:
    """A JSON number where that is exact, and otherwise a string that `number` reads back."""
    if value.denominator == 1 and value.numerator.bit_length() < 3 * size_limits.DIGITS:
        return value.numerator
    text = spell(value)
    if "/" not in text and len(text) < 300 and Fraction(repr(float(text))) == value:
        return float(text)
    return text


def for_people(value: Number) -> str:
    """Thousands separated. A figure that had to be shortened says so."""
    text = spell(value)
    if "/" not in text and len(text) <= 18 and (len(text.partition(".")[2]) <= 6 or -0.01 < value < 0.01):
        return f"{Decimal(text):,f}"
    close = Decimal(value.numerator) / Decimal(value.denominator)
    return f"about {close:,.2f}" if 1 <= abs(close) < 10**15 else f"about {close:.3g}"


def in_cents(amount: Number) -> str:
    """As money is written, to the nearest cent."""
    whole, cents = divmod(round(amount * 100 * (-1 if amount < 0 else 1)), 100)
    return f"{'-' * (amount < 0)}{Decimal(whole):,}" + f".{cents:02}" * (amount.denominator != 1)


def enough(amount: Number) -> str:
    """An amount that is needed, rounded up so that what is printed suffices: to the cent, or finer if it is tiny."""
    unit = 100
    while 0 < amount * unit < 10:
        unit *= 10
    rounded = Fraction(math.ceil(amount * unit), unit)
    return in_cents(simplify(rounded)) if (rounded * 100).denominator == 1 else spell(rounded)


def with_currency(amount: Number, currency: str | None) -> str:
    if not currency:
        return in_cents(amount)
    if amount < 0:
        return f"-{with_currency(-amount, currency)}"
    return f"{in_cents(amount)} {currency}" if currency[-1].isalpha() else currency + in_cents(amount)


def magnitude(value: Number) -> Number:
    """`abs`, whose type is lost on a union."""
    return -value if value < 0 else value
