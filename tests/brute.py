"""The definitions read literally, over every allocation. Shares no code with the package."""

import itertools
import math
from collections import Counter
from fractions import Fraction
from functools import cache, cached_property

import numpy as np
from scipy.optimize import linprog


class Brute:
    """An allocation is a tuple of frozensets, one for each agent. A set is one item, named by its first member, and
    each part of a divisible item is an item, named (item, number)."""

    def __init__(self, document):
        kind = next(key for key in ("valuations", "approvals", "rankings") if key in document)
        self.agents, self.items = list(document[kind]), document["items"]
        self.everyone = range(len(self.agents))
        self.divisible = document.get("divisible", {})
        self.leader = {item: item for item in self.items if item not in self.divisible}
        self.leader |= {item: members[0] for members in document.get("together", []) for item in members}
        apart = dict.fromkeys(document.get("on_top", ()), 0)
        self.values = [self._regrouped(self._row(kind, row) | apart) for row in document[kind].values()]
        self.priorities = [document.get("priorities", {}).get(agent, 0) for agent in self.agents]
        self.limits = [limit | {"sizes": self._sizes(limit)} for limit in document.get("limits", ())]
        self.frozen = self.read(document.get("frozen", {}))
        self.forbidden = self.read(document.get("forbidden", {}))
        self.weights = [Fraction(str(document.get("weights", {}).get(agent, 1))) for agent in self.agents]
        self.copies = {item: document.get("item_capacities", {}).get(item, 1) for item in self.leader.values()}
        self.loads = [document.get("agent_capacities", {}).get(agent, math.inf) for agent in self.agents]
        self.least_loads = [document.get("agent_minimums", {}).get(agent, 0) for agent in self.agents]
        self.least_copies = [(self.leader[item], least) for item, least in document.get("item_minimums", {}).items()]
        conflicts = document.get("item_conflicts", {}).items()
        self.clashes = [{self.leader[item], self.leader[other]} for item, others in conflicts for other in others]
        self.goods = all(value >= 0 for row in self.values for value in row.values())
        self.nothing = self.read({})
        for name in "worth", "completing", "shares", "frontier", "usable":
            setattr(self, name, cache(getattr(self, name)))

    def _regrouped(self, row):
        values = {(item, k): Fraction(row[item], parts) for item, parts in self.divisible.items() for k in range(parts)}
        for item, leader in self.leader.items():
            values[leader] = values.get(leader, 0) + row[item]
        return values

    def _sizes(self, limit):
        items, sizes = limit.get("items", self.leader), Counter()
        for item in items:
            sizes[self.leader[item]] += Fraction(str(items[item])) if isinstance(limit.get("items"), dict) else 1
        return sizes if isinstance(limit.get("items"), dict) else Counter(sizes.keys())

    def _sums(self, limit, allocation):
        bundles = [allocation[self.agents.index(agent)] for agent in limit.get("agents", self.agents)]
        table = [[size * (item in bundle) for item, size in limit["sizes"].items()] for bundle in bundles]
        if limit.get("each") == "item":
            return list(map(sum, zip(*table, strict=True)))
        return list(map(sum, table)) if limit.get("each") else [sum(map(sum, table))]

    def within_limits(self, allocation):
        return all(
            limit.get("least", 0) <= total <= limit.get("most", math.inf) or (limit.get("or_none") and not total)
            for limit in self.limits
            for total in self._sums(limit, allocation)
        )

    def _row(self, kind, row):
        if kind == "approvals":
            return {item: int(item in row) for item in self.items}
        if kind == "rankings":
            return {item: 2 ** (len(row) - rank) for rank, item in enumerate(row, 1)}
        return {item: v if isinstance(v := row.get(item, 0), int) else Fraction(str(v)) for item in self.items}

    def read(self, bundles, parts=None):
        """Without `parts`, a divisible item is meant whole. With them, its parts are numbered in the agents' order."""
        allocation, used = [], dict.fromkeys(self.divisible, 0)
        for agent in self.agents:
            bundle = {self.leader[item] for item in bundles.get(agent, ()) if item in self.leader}
            for item in self.divisible.keys() & set(bundles.get(agent, ())):
                numbers = range(used[item], used[item] + parts[agent][item]) if parts else range(self.divisible[item])
                bundle |= {(item, k) for k in numbers}
                used[item] += len(numbers)
            allocation.append(frozenset(bundle))
        return tuple(allocation)

    def chosen(self, result):
        return self.read(result.allocation, result.parts)

    def write(self, allocation):
        return {
            agent: [item for item in self.items if self.leader.get(item) in bundle or item in parts]
            for (agent, parts), bundle in zip(self.parts(allocation).items(), allocation, strict=True)
        }

    def parts(self, allocation):
        return {
            agent: Counter(part[0] for part in bundle if isinstance(part, tuple))
            for agent, bundle in zip(self.agents, allocation, strict=True)
        }

    def load(self, bundle):
        return sum(item in self.copies for item in bundle)

    def fits(self, i, bundle):
        apart = not any(pair <= bundle for pair in self.clashes)
        hers = (x for x in self.limits if x.get("each") == "agent" and self.agents[i] in x.get("agents", self.agents))
        apart &= all(sum(limit["sizes"][item] for item in bundle) <= limit.get("most", math.inf) for limit in hers)
        return apart and self.load(bundle) <= self.loads[i] and not bundle & self.forbidden[i]

    def usable(self, i, bundle):
        subsets = (frozenset(some) for size in range(len(bundle) + 1) for some in itertools.combinations(bundle, size))
        return max(self.worth(i, some) for some in subsets if self.fits(i, some))

    def worth(self, i, bundle):
        return sum(self.values[i][item] for item in bundle)

    def own(self, allocation):
        return tuple(self.worth(i, allocation[i]) for i in self.everyone)

    def completing(self, frozen):
        if not all(map(self.fits, self.everyone, frozen)):
            return []
        found = [frozen]
        for item, copies in self.copies.items():
            takers = [i for i in self.everyone if item not in self.forbidden[i] | frozen[i]]
            spare = min(copies - sum(item in bundle for bundle in frozen), len(takers))
            sizes = [spare] if min(self.loads) == math.inf and not self.clashes + self.limits else range(spare + 1)
            groups = [group for size in sizes for group in itertools.combinations(takers, size)]
            found = [
                tuple(bundle | {item} if i in group else bundle for i, bundle in enumerate(allocation))
                for allocation in found
                for group in groups
                if all(self.fits(i, allocation[i] | {item}) for i in group)
            ]
        found = self._fullest(
            [allocation for allocation in found if self._meets_minimums(allocation) and self.within_limits(allocation)]
        )
        for item, parts in self.divisible.items():
            takers = [i for i in self.everyone if (item, 0) not in self.forbidden[i]]
            if takers and not any((item, 0) in bundle for bundle in frozen):
                found = [
                    tuple(b | {(item, k) for k in range(parts) if owners[k] == i} for i, b in enumerate(allocation))
                    for allocation in found
                    for owners in itertools.combinations_with_replacement(takers, parts)
                ]
        return found

    def _meets_minimums(self, allocation):
        busy = all(self.load(bundle) >= least for bundle, least in zip(allocation, self.least_loads, strict=True))
        return busy and all(sum(item in bundle for bundle in allocation) >= least for item, least in self.least_copies)

    def _fullest(self, allocations):
        most = max((sum(map(self.load, allocation)) for allocation in allocations), default=0)
        packing = self.clashes or any(isinstance(limit.get("items"), dict) for limit in self.limits)
        if packing and self.goods and most < sum(self.copies.values()):
            return [
                a for a in allocations if not any(a != b and all(map(frozenset.issubset, a, b)) for b in allocations)
            ]
        return [allocation for allocation in allocations if sum(map(self.load, allocation)) == most]

    @cached_property
    def completions(self):
        return self.completing(self.frozen)

    def worst_bundle(self, i, allocation):
        return min(self.worth(i, allocation[j]) * self.weights[i] / self.weights[j] for j in self.everyone)

    def shares(self, classic=False):
        pool = self.completing(self.nothing if classic else self.frozen)
        return [max(self.worst_bundle(i, allocation) for allocation in pool) for i in self.everyone]

    def frontier(self, frozen):
        return {self.own(allocation) for allocation in self.completing(frozen)}

    def meeting(self, requirement):
        return [allocation for allocation in self.completions if self.holds(requirement, allocation)]

    def holds(self, requirement, allocation, frozen=None):
        names = requirement.split("+") if requirement else []
        return all(self._holds(name, allocation, self.frozen if frozen is None else frozen) for name in names)

    def _holds(self, name, allocation, frozen):
        if name in ("po", "po-rest"):
            own = self.own(allocation)
            rivals = self.frontier(self.nothing if name == "po" else frozen)
            return not any(rival != own and all(map(lambda a, b: a >= b, rival, own)) for rival in rivals)
        return all(self.content(name, allocation, i) for i in self.everyone)

    def content(self, name, allocation, i):
        mine, values = allocation[i], self.values[i]
        if "mms" in name:
            alpha, share = Fraction(name.partition("mms")[0][:-1] or 1), self.shares(name.endswith("classic"))[i]
            return self.worth(i, mine) >= (share * alpha if share >= 0 else share / alpha)
        if name.startswith("prop"):
            extras = [0]
            if name == "prop1":
                extras += [values[g] for j in self.everyone if j != i for g in allocation[j]] + [
                    -values[g] for g in mine
                ]
            return self.worth(i, mine) + max(extras) >= self.proportional(i, allocation)
        for j, theirs in enumerate(allocation):
            if self.priorities[j] > self.priorities[i]:
                continue

            def fine(mine, theirs, j=j):
                seen = self.usable(i, theirs) if name.startswith("fef") else self.worth(i, theirs)
                return self.worth(i, mine) * self.weights[j] >= seen * self.weights[i]

            if name == "efx":
                met = all(fine(mine, theirs - {g}) for g in theirs if values[g] > 0)
                met = met and all(fine(mine - {g}, theirs) for g in mine if values[g] < 0)
            else:
                met = fine(mine, theirs)
            if name == "efm" and (parts := [g for g in theirs if isinstance(g, tuple)]):
                met = met or any(fine(mine, theirs - {g}) for g in parts)
            elif name in ("ef1", "efm", "fef1"):
                met = (
                    met or any(fine(mine, theirs - {g}) for g in theirs) or any(fine(mine - {g}, theirs) for g in mine)
                )
            if not met:
                return False
        return True

    def proportional(self, i, allocation):
        return sum(self.worth(i, bundle) for bundle in allocation) * self.weights[i] / sum(self.weights)

    def welfare(self, name, allocation):
        tiers = [
            [i for i in self.everyone if self.priorities[i] == p] for p in sorted(set(self.priorities), reverse=True)
        ]
        keys = [
            self._welfare(name, [self.worth(i, allocation[i]) for i in tier], [self.weights[i] for i in tier])
            for tier in tiers
        ]
        return keys if len(keys) > 1 else keys[0]

    def _welfare(self, name, own, weights):
        if name == "total":
            return sum(own)
        if name == "leximin":
            return sorted(value / weight for value, weight in zip(own, weights, strict=True))
        unit = math.lcm(*(weight.denominator for weight in weights))
        powers = [Fraction(value) ** int(w * unit) for value, w in zip(own, weights, strict=True) if value > 0]
        return len(powers), math.prod(powers)

    def alpha(self, name, allocation):
        ratios = [Fraction(1)]
        for i in self.everyone:
            have, best = self.worth(i, allocation[i]), [max(map(self.values[i].get, b), default=0) for b in allocation]
            if name == "mms":
                owed = self.shares()[i]
            elif name == "prop1":
                have, owed = have + max(best[:i] + best[i + 1 :], default=0), self.proportional(i, allocation)
            else:
                see = self.usable if name == "fef1" else self.worth
                left = [min((see(i, bundle - {g}) for g in bundle), default=0) for bundle in allocation]
                owed = max(left[j] / self.weights[j] for j in self.everyone if self.priorities[j] <= self.priorities[i])
                owed *= self.weights[i]
            ratios += [have / owed] if owed > 0 else []
        return min(ratios)

    def least_cash(self, allocation):
        """Pay the envious until nobody is; None if that never ends."""
        paid = [Fraction(0)] * len(self.agents)
        for _ in range(len(self.agents) + 1):
            wanted = [
                max((self.worth(i, allocation[j]) + paid[j]) / self.weights[j] for j in self.everyone) * self.weights[i]
                - self.worth(i, allocation[i])
                for i in self.everyone
            ]
            if wanted == paid:
                return sum(paid)
            paid = wanted
        return None

    def envy_free(self, allocation, paid):
        seen = [
            [(self.worth(i, allocation[j]) + paid[j]) / self.weights[j] for j in self.everyone] for i in self.everyone
        ]
        return all(row[i] == max(row) for i, row in enumerate(seen))

    def buy_out(self, allocation, cash, limits):
        """In floats: the most for the worst off, and then the least paid in. None if no payments end all envy."""
        n, weights = len(self.agents), [float(weight) for weight in self.weights]
        one, rows, most = np.eye(2 * n + 1), [], []  # the payments, what each pays in, and the level
        for i, j in itertools.product(self.everyone, repeat=2):
            mine, theirs = self.worth(i, allocation[i]) / weights[i], self.worth(i, allocation[j]) / weights[j]
            rows += [one[j] / weights[j] - one[i] / weights[i], one[-1] - one[i] / weights[i], -one[i] - one[n + i]]
            most += [mine - theirs, mine, 0]
        bounds = [(None if limits is True else -limits[agent], None) for agent in self.agents] + [(0, None)] * n
        shared = rows, most, [one[:n].sum(axis=0)], [cash]
        if not (first := linprog(-one[-1], *shared, [*bounds, (None, None)])).success:
            return None
        return -first.fun, linprog(one[n:-1].sum(axis=0), *shared, [*bounds, (-first.fun - 1e-9, None)]).fun
