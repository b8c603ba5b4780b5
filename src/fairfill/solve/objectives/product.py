"""Exact comparison of products of powers, even when the exponents are too large to multiply out."""

from __future__ import annotations

import math
from collections import Counter
from decimal import Decimal, localcontext
from functools import total_ordering

from fairfill.base import thresholds


@total_ordering
class Product:
    """The product of `base ** exponent` over the given pairs of integers, with positive bases."""

    def __init__(self, powers: list[tuple[int, int]], unit: int) -> None:
        """`unit` is about the largest exponent, and the same for all products that are compared."""
        self.powers = powers
        self.rough = math.fsum(exponent / unit * math.log(base) for base, exponent in powers)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Product) and self._compare(other) == 0

    def __lt__(self, other: Product) -> bool:
        return self._compare(other) < 0

    def _compare(self, other: Product) -> int:
        if abs(self.rough - other.rough) > 1e-7:
            return 1 if self.rough > other.rough else -1
        # Over coprime bases a quotient is 1 only if nothing is left; otherwise enough digits tell.
        quotient = Counter[int]()
        for sign, product in (1, self), (-1, other):
            for base, exponent in product.powers:
                quotient[base] += sign * exponent
        powers = _coprime(list(quotient.items()))
        if sum(abs(exponent) * base.bit_length() for base, exponent in powers) < thresholds.MULTIPLIED_BITS:
            above = math.prod(base**exponent for base, exponent in powers if exponent > 0)
            below = math.prod(base**-exponent for base, exponent in powers if exponent < 0)
            return (above > below) - (above < below)
        digits = 50
        while powers:
            with localcontext(prec=digits):
                terms = [Decimal(base).ln() * exponent for base, exponent in powers]
                if abs(total := sum(terms, Decimal())) > sum(map(abs, terms), Decimal()).scaleb(10 - digits):
                    return 1 if total > 0 else -1
            digits *= 4
        return 0


def _coprime(powers: list[tuple[int, int]]) -> list[tuple[int, int]]:
    done: dict[int, int] = {}
    while powers:
        base, exponent = powers.pop()
        if base == 1 or not exponent:
            continue
        other = base if base in done else next((known for known in done if math.gcd(known, base) > 1), None)
        if other is None:
            done[base] = exponent
        else:
            common, theirs = math.gcd(base, other), done.pop(other)
            powers += [(base // common, exponent), (other // common, theirs), (common, exponent + theirs)]
    return list(done.items())
