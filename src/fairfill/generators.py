"""Instances for experiments: seeded random families, and the paper's reductions and counterexamples."""

import math
from collections.abc import Hashable, Iterable, Sequence
from fractions import Fraction
from typing import Any

import numpy as np

from fairfill.base import Array, InputError, exact, quote, size_limits
from fairfill.model import Instance

__all__ = [
    "additive",
    "binary",
    "equitable_coloring",
    "lexicographic",
    "no_alpha_mms_additive",
    "no_alpha_mms_binary",
    "partition",
    "rainbow_coloring",
    "three_partition",
]


def _random(agents: int, items: int, frozen: float, seed: int) -> np.random.Generator:
    if agents < 1 or items < 1 or seed < 0 or not 0 <= frozen <= 1:
        raise InputError("Give at least one agent and one item, a frozen part from 0 to 1, and a seed of 0 or more.")
    size_limits.check_cells(agents, items)
    return np.random.default_rng(seed)


def _frozen(rng: np.random.Generator, appeal: Array, part: float, efficient: bool) -> dict[int, list[int]]:
    """Some agents are favoured: by more items at random, or, if `efficient`, by a thumb on the scale."""
    n, m = appeal.shape
    favour = np.asarray(rng.gamma(6, size=n))
    owner: Any = (
        (appeal * favour[:, None] ** 0.2).argmax(axis=0) if efficient else rng.choice(n, m, p=favour / favour.sum())
    )
    owner[rng.random(m) >= part] = -1
    return {i: np.flatnonzero(owner == i).tolist() for i in np.unique(owner[owner >= 0]).tolist()}


def additive(agents: int, items: int, frozen: float = 0.3, seed: int = 0, efficient: bool = False) -> Instance:
    """An estate: log-normal appraisals, each scaled by personal taste.

    About `frozen` of the items are assigned, in a Pareto optimal way if `efficient`.
    """
    rng = _random(agents, items, frozen, seed)
    values = np.ceil(60 * np.exp(rng.normal(size=items) + 0.3 * rng.normal(size=(agents, items)))).astype(np.int64)
    return Instance(valuations=values, frozen=_frozen(rng, values, frozen, efficient))


def binary(
    agents: int, items: int, frozen: float = 0.3, seed: int = 0, efficient: bool = False, density: float = 0.2
) -> Instance:
    """Bids: each item has its own popularity, `density` on average."""
    rng = _random(agents, items, frozen, seed)
    liked = rng.random((agents, items)) < rng.exponential(density, items)
    return Instance(approvals=liked, frozen=_frozen(rng, liked * (1 + rng.random(liked.shape)), frozen, efficient))


def lexicographic(agents: int, items: int, frozen: float = 0.3, seed: int = 0, efficient: bool = False) -> Instance:
    """Rankings that agree in part: a common quality plus personal noise."""
    rng = _random(agents, items, frozen, seed)
    appeal = np.exp(rng.normal(size=items) + 0.8 * rng.normal(size=(agents, items)))
    return Instance(rankings=np.argsort(-appeal, axis=1), frozen=_frozen(rng, appeal, frozen, efficient))


def _sizes(numbers: Iterable[int], parts: int) -> list[int]:
    """Positive integers, scaled if need be so that their total divides into `parts`."""
    sizes = list(numbers)
    if not sizes or not all(isinstance(size, int | np.integer) and size > 0 for size in sizes):
        raise InputError("The numbers must be positive integers, and there must be at least one.")
    return [int(size) * (parts if sum(sizes) % parts else 1) for size in sizes]


def _with_free(rows: Sequence[Sequence[Any]], owners: list[int], sizes: list[int]) -> Instance:
    """Frozen items with the given values and owners, followed by free items on which all agree."""
    frozen = {i: [g for g, owner in enumerate(owners) if owner == i] for i in set(owners)}
    return Instance(valuations=[[*row, *sizes] for row in rows], frozen=frozen)


def partition(numbers: Iterable[int], requirement: str = "ef1", agents: int = 2) -> Instance:
    """An instance that has a `requirement` completion exactly if `numbers` split into two equal sums.

    With two agents it may be "ef1", "prop1" (Theorem 6) or "mms" (Theorem 9); with three identical
    agents, "ef1" or "prop1" (Theorem 7).
    """
    sizes = _sizes(numbers, 2)
    if 2 * max(sizes) > sum(sizes):  # the proofs assume otherwise, and two equal giants change nothing
        sizes += [sum(sizes)] * 2
    half, top = sum(sizes) // 2, max(sizes)
    match requirement, agents:
        case "ef1", 2:
            return _with_free([[0, half], [half, 0]], [0, 1], sizes)
        case "prop1", 2:
            return _with_free([[0, 0, half, half], [half, half, 0, 0]], [0, 0, 1, 1], sizes)
        case "mms", 2:
            return _with_free([[0, 0.5], [0.5, 0]], [0, 1], sizes)
        case "ef1", 3:
            return _with_free([[half, half]] * 3, [0, 0], sizes)
        case "prop1", 3:
            pile = [top] * (half // top + 4) + [half % top]
            return _with_free([[*pile, top, top]] * 3, [0] * len(pile) + [1, 2], sizes)
    raise InputError("Partition reduces to ef1, prop1 or mms with 2 agents, and to ef1 or prop1 with 3.")


def three_partition(numbers: Iterable[int], requirement: str = "ef1") -> Instance:
    """Has an "ef1" or "prop1" completion exactly if `numbers` split into triples of equal sum (Theorem 11)."""
    sizes = list(numbers)
    if not sizes or len(sizes) % 3 or requirement not in ("ef1", "prop1"):
        raise InputError("3-Partition takes a multiple of three numbers, and reduces to ef1 or prop1.")
    triples = len(sizes) // 3
    sizes = _sizes(sizes, triples)
    target = sum(sizes) // triples
    if not target < 4 * min(sizes) <= 4 * max(sizes) < 2 * target:  # a common offset forces three to a bundle
        sizes, target = [size + sum(sizes) for size in sizes], target + 3 * sum(sizes)
    pile = [target] * (2 if requirement == "ef1" else triples + 2)
    return _with_free([pile] * (triples + 1), [triples] * len(pile), sizes)


def _edges(vertices: int, edges: Iterable[Iterable[int]], colors: int) -> list[list[int]]:
    listed = [sorted(set(edge)) for edge in edges]
    if vertices < 1 or colors < 1 or not all(0 <= vertex < vertices for edge in listed for vertex in edge):
        raise InputError(f"Give at least one vertex and one color, and number the vertices from 0 to {vertices - 1}.")
    return listed


def equitable_coloring(vertices: int, edges: Iterable[Iterable[int]], colors: int) -> Instance:
    """Approvals with an EF1 completion exactly if the graph has a proper coloring with equal classes (Theorem 1)."""
    listed = _edges(vertices, edges, colors)
    if vertices % colors or any(len(edge) != 2 for edge in listed):
        raise InputError("The colors must divide the number of vertices, and each edge must join two vertices.")
    size_limits.check_cells(colors + len(listed), vertices)
    goods, dummies = [f"v{v}" for v in range(vertices)], [f"d{k}" for k in range(vertices // colors + 1)]
    approvals = {f"color {k}": goods + dummies for k in range(colors)} | {"special": dummies}
    approvals |= {f"edge {u}-{v}": [goods[u], goods[v]] for u, v in listed}
    return Instance(approvals=approvals, frozen={"special": dummies})


def rainbow_coloring(vertices: int, edges: Iterable[Iterable[int]], colors: int) -> Instance:
    """Rankings with an EF1 completion exactly if the vertices can be colored so that no hyperedge repeats
    a color (Theorem 3). Each frozen good is named after its agent."""
    listed = _edges(vertices, edges, colors)
    size = colors + (len(listed) + 2 * vertices) * (vertices + 1)
    size_limits.check_cells(size, size + vertices)
    listed += [[vertex] for vertex in range(vertices)] * 2
    goods, hyper = [f"v{v}" for v in range(vertices)], [f"edge {e}" for e in range(len(listed))]
    pairs = {f"pair {e}-{v}": (e, v) for e in range(len(listed)) for v in range(vertices)}
    above: dict[str, list[str]] = {f"color {k}": [] for k in range(colors)}
    above |= {name: [*(goods[v] for v in edge), *hyper, *pairs] for name, edge in zip(hyper, listed, strict=True)}
    above |= {name: [goods[v], hyper[e], *pairs] for name, (e, v) in pairs.items()}
    items = [*goods, *above]

    def ranking(agent: str) -> list[Hashable]:
        return list(dict.fromkeys([*(good for good in above[agent] if good != agent), agent, *items]))

    return Instance(items=items, rankings={agent: ranking(agent) for agent in above}, frozen={a: [a] for a in above})


def _alpha(alpha: object) -> Fraction:
    value = Fraction(exact.number(alpha, "alpha"))
    if not 0 < value <= 1:
        raise InputError(f"alpha is {quote(alpha)}. Make it above 0 and at most 1.")
    return value


def no_alpha_mms_binary(alpha: object) -> Instance:
    """Approvals with no alpha-MMS completion (Proposition 8): each holds only what she alone does not want."""
    y = math.ceil(1 / _alpha(alpha))
    n = y + 1
    size_limits.check_cells(n, (n + 1) * y)
    block = np.arange((n + 1) * y) // y
    return Instance(approvals=block != np.arange(n)[:, None], frozen={i: range(i * y, (i + 1) * y) for i in range(n)})


def no_alpha_mms_additive(alpha: object) -> Instance:
    """No alpha-MMS completion, though each has one frozen good and those are Pareto optimal (Proposition 6).

    The number of agents grows like exp(2/alpha): 4 for alpha = 1, and 31 for 1/2.
    """
    value, n, harmonic = _alpha(alpha), 0, Fraction(0)
    while value * harmonic <= 2:
        n += 1
        harmonic += Fraction(1, n)
        size_limits.check_cells(n, 50 * n, "agents, whose values are long fractions")
    tiny = Fraction(1, (n + 1) * value.denominator)
    rows = [[tiny * j if j <= i else Fraction(n, i) for j in range(1, n + 1)] for i in range(1, n + 1)]
    return _with_free(rows, list(range(n)), [1] * n)
