"""The integer program that one would write from the definitions, on CP-SAT with its default settings.

It handles goods or chores, with weights. For Pareto optimality it takes the fair completion of the
highest total, and rules out whatever a dominating completion beats.
"""

import time

from ortools.sat.python import cp_model

from fairfill.model import problem_of


class TimeUp(Exception):
    pass


class Textbook:
    def __init__(self, instance, seconds):
        self.deadline = time.monotonic() + seconds
        problem = problem_of(instance)
        self.values, self.weights = problem.values.tolist(), problem.weights.tolist()
        self.owner, self.agents, self.items = problem.frozen.owner.tolist(), range(problem.n), range(problem.m)

    def assignment(self, keep_frozen=True):
        model = cp_model.CpModel()
        holds = [[model.new_bool_var("") for _ in self.items] for _ in self.agents]
        for g in self.items:
            model.add_exactly_one(row[g] for row in holds)
            if keep_frozen and self.owner[g] >= 0:
                model.add(holds[self.owner[g]][g] == 1)
        return model, holds

    def worth(self, i, bundle):
        return cp_model.LinearExpr.weighted_sum(bundle, self.values[i])

    def solve(self, model):
        solver = cp_model.CpSolver()
        solver.parameters.max_time_in_seconds = max(0.0, self.deadline - time.monotonic())
        status = solver.solve(model)
        if status not in (cp_model.OPTIMAL, cp_model.INFEASIBLE):
            raise TimeUp
        return solver if status == cp_model.OPTIMAL else None

    def share(self, i):
        model, holds = self.assignment()
        level = model.new_int_var(0, sum(self.values[i]) // len(self.agents), "")
        for bundle in holds:
            model.add(level <= self.worth(i, bundle))
        model.maximize(level)
        return self.solve(model).value(level)

    def set_aside(self, model, i, bundle):
        """The size, to i, of at most one item of the bundle."""
        if time.monotonic() > self.deadline:
            raise TimeUp
        chosen = {g: model.new_bool_var("") for g in self.items if self.values[i][g]}
        for g, choice in chosen.items():
            model.add_implication(choice, bundle[g])
        model.add_at_most_one(chosen.values())
        return cp_model.LinearExpr.weighted_sum(list(chosen.values()), [abs(self.values[i][g]) for g in chosen])

    def fair(self, notions):
        model, holds = self.assignment()
        chores, w = min(map(min, self.values)) < 0, self.weights
        for i in self.agents:
            mine = self.worth(i, holds[i])
            if "ef1" in notions:
                relieved = mine + self.set_aside(model, i, holds[i]) if chores else mine
                for j in (j for j in self.agents if j != i):
                    theirs = self.worth(i, holds[j]) - (0 if chores else self.set_aside(model, i, holds[j]))
                    model.add(relieved * w[j] >= theirs * w[i])
            if "prop1" in notions:
                extra = self.set_aside(model, i, [~held for held in holds[i]])
                model.add((mine + extra) * sum(w) >= sum(self.values[i]) * w[i])
            if "mms" in notions:
                model.add(mine >= self.share(i))
        return model, [self.worth(i, holds[i]) for i in self.agents]

    def improvement(self, utilities, keep_frozen):
        model, holds = self.assignment(keep_frozen)
        own = [self.worth(i, holds[i]) for i in self.agents]
        for value, least in zip(own, utilities, strict=True):
            model.add(value >= least)
        model.add(sum(own) >= sum(utilities) + 1)
        model.maximize(sum(own))
        solver = self.solve(model)
        return solver and [solver.value(value) for value in own]

    def complete(self, requirement):
        notions = requirement.split("+")
        if max(map(max, self.values)) >= 2**50:
            return "unknown"
        try:
            model, own = self.fair(notions)
            if not {"po", "po-rest"} & set(notions):
                return "found" if self.solve(model) else "impossible"
            model.maximize(sum(own))
            while solver := self.solve(model):
                if not (better := self.improvement([solver.value(value) for value in own], "po" not in notions)):
                    return "found"
                matches, beats = model.new_bool_var(""), [model.new_bool_var("") for _ in own]
                for value, rival, beaten in zip(own, better, beats, strict=True):
                    model.add(value >= rival).only_enforce_if(matches)
                    model.add(value >= rival + 1).only_enforce_if(beaten)
                model.add_bool_or([matches, *beats])
        except TimeUp:
            return "unknown"
        return "impossible"
