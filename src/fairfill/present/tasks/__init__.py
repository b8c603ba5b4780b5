"""One view of the answer for each task. Text, workbook, report and page are all drawn from it."""

from __future__ import annotations

from fairfill.base import listing
from fairfill.base.memory import remembered
from fairfill.model import Problem, problem_of
from fairfill.model.amounts import in_money
from fairfill.model.instance import numbers_of, said
from fairfill.model.outcome import Outcome, division_of
from fairfill.model.rules import EqualBy
from fairfill.present import given, summary
from fairfill.present.copies import Said, may_show, shown
from fairfill.present.cover import Cover
from fairfill.present.tasks import estate, household, places, reviews
from fairfill.present.tasks.changes import add_changes
from fairfill.present.tasks.draws import draws
from fairfill.present.tasks.picks import order_of_picks
from fairfill.present.tasks.plain_guarantees import plain_guarantees
from fairfill.present.tasks.rota import add_rota
from fairfill.present.tasks.view import NAMED, Chart, Table, View

_FILLERS = {
    "places": places.fill,
    "reviews": reviews.fill,
    "estate": estate.fill,
    "chores": household.fill_chores,
    "rent": household.fill_rent,
}

__all__ = ["Chart", "Table", "View", "task_of", "view_of"]


def task_of(result: Outcome) -> str:
    """As the file says, and otherwise as its numbers suggest."""
    problem = problem_of(result.instance)
    task, document = problem.legend.task, said(result.instance)
    if task is None and "maybe" in document.grades:
        task = "reviews"
    if task in ("places", "reviews") and (not problem.goods or problem.divisible):
        task = None
    if task == "rent" and result.payments is None:
        task = None
    if document.fair_to and task != "reviews":  # the other views take the agents to be people
        return "other"
    return task or _suggested(problem)


def _suggested(problem: Problem) -> str:
    if not problem.has_table or not problem.m:
        return "other"
    if not problem.goods and problem.values.max() <= 0:
        return "chores"
    if problem.goods and not problem.divisible and problem.copies.max() > 1 and problem.n > problem.m:
        return "places"
    return "estate" if in_money(problem) or problem.rule(EqualBy).appraisals else "other"


@remembered
def view_of(result: Outcome, cover: Cover | None = None) -> View:
    """With a `cover`, it says no more than that allows."""
    cover = (cover or Cover()).for_instance(result.instance)
    view = _whole_view(result, cover)
    if not may_show(cover, getattr(view.headline, "topic", None)):
        view.headline = summary.headline(result)
    for field in "lead", "charts", "overview", "accounts", "lists", "notes", "advice", "guaranteed":
        setattr(view, field, shown(cover, getattr(view, field)))
    view.pages = {name: page for name, page in view.pages.items() if cover.values and cover.person in (None, name)}
    return view


def _whole_view(result: Outcome, cover: Cover) -> View:
    headline = Said("outcome", summary.headline(result))
    view = View(task_of(result), headline, summary.opening(result) if cover.full else [])
    if (held := division_of(result)[0]) is None:
        return view
    view.guaranteed = [Said("guarantees", sentence) for sentence in plain_guarantees(result, view.task)]
    if view.task in _FILLERS:
        _FILLERS[view.task](view, result, held, cover)
    if numbers_of(result.instance).periods:
        add_rota(view, result, cover)
    if unheard := given.silent(result.instance):
        view.lead.append(f"With no preferences given: {listing(unheard, NAMED)}.")
    if result.evidence.get("fuller_not_ruled_out"):
        view.notes.append("Nothing can be added to this, but a way to hand out more has not been ruled out.")
    view.notes += filter(None, [summary.more_time(result)])
    if picks := result.evidence.get("picks"):
        view.accounts.append(order_of_picks(picks))
    elif cover.full and (drawn := draws(result, held)):
        view.notes += drawn
        view.advice.append("--seed draws again.")
    if result.changes is not None:
        add_changes(view, result, cover)
    return view
