"""The definitions read literally, over every allocation. Shares no code with the package."""

import itertools
import math
from fractions import Fraction
from functools import cache, cached_property


class Brute:
    """An allocation is a tuple of frozensets, one for each agent."""

    def __init__(self, document):
        kind = next(key for key in ("valuations", "approvals", "rankings") if key in document)
        self.agents, self.items = list(document[kind]), document["items"]
        self.everyone = range(len(self.agents))
        self.values = [self._row(kind, row) for row in document[kind].values()]
        self.frozen = self.read(document.get("frozen", {}))
        self.forbidden = self.read(document.get("forbidden", {}))
        self.weights = [Fraction(str(document.get("weights", {}).get(agent, 1))) for agent in self.agents]
        self.copies = {item: document.get("item_capacities", {}).get(item, 1) for item in self.items}
        self.loads = [document.get("agent_capacities", {}).get(agent, math.inf) for agent in self.agents]
        self.nothing = self.read({})
        for name in "worth", "completing", "shares", "frontier":
            setattr(self, name, cache(getattr(self, name)))

    def _row(self, kind, row):
        if kind == "approvals":
            return {item: int(item in row) for item in self.items}
        if kind == "rankings":
            return {item: 2 ** (len(row) - rank) for rank, item in enumerate(row, 1)}
        return {item: v if isinstance(v := row.get(item, 0), int) else Fraction(str(v)) for item in self.items}

    def read(self, bundles):
        return tuple(frozenset(bundles.get(agent, ())) for agent in self.agents)

    def write(self, allocation):
        return {agent: sorted(bundle) for agent, bundle in zip(self.agents, allocation, strict=True)}

    def worth(self, i, bundle):
        return sum(self.values[i][item] for item in bundle)

    def own(self, allocation):
        return tuple(self.worth(i, allocation[i]) for i in self.everyone)

    def completing(self, frozen):
        found = [frozen]
        for item in self.items:
            takers = [i for i in self.everyone if item not in self.forbidden[i] | frozen[i]]
            spare = min(self.copies[item] - sum(item in bundle for bundle in frozen), len(takers))
            sizes = [spare] if min(self.loads) == math.inf else range(spare + 1)
            groups = [group for size in sizes for group in itertools.combinations(takers, size)]
            found = [
                tuple(bundle | {item} if i in group else bundle for i, bundle in enumerate(allocation))
                for allocation in found
                for group in groups
                if all(len(allocation[i]) < self.loads[i] for i in group)
            ]
        most = max(sum(map(len, allocation)) for allocation in found)
        return [allocation for allocation in found if sum(map(len, allocation)) == most]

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

            def fine(mine, theirs, j=j):
                return self.worth(i, mine) * self.weights[j] >= self.worth(i, theirs) * self.weights[i]

            if name == "efx":
                met = all(fine(mine, theirs - {g}) for g in theirs if values[g] > 0)
                met = met and all(fine(mine - {g}, theirs) for g in mine if values[g] < 0)
            else:
                met = fine(mine, theirs)
            if name == "ef1":
                met = (
                    met or any(fine(mine, theirs - {g}) for g in theirs) or any(fine(mine - {g}, theirs) for g in mine)
                )
            if not met:
                return False
        return True

    def proportional(self, i, allocation):
        return sum(self.worth(i, bundle) for bundle in allocation) * self.weights[i] / sum(self.weights)

    def welfare(self, name, allocation):
        own = self.own(allocation)
        if name == "total":
            return sum(own)
        if name == "leximin":
            return sorted(value / weight for value, weight in zip(own, self.weights, strict=True))
        unit = math.lcm(*(weight.denominator for weight in self.weights))
        powers = [Fraction(value) ** int(w * unit) for value, w in zip(own, self.weights, strict=True) if value > 0]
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
                owed = max((self.worth(i, allocation[j]) - best[j]) / self.weights[j] for j in self.everyone)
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
