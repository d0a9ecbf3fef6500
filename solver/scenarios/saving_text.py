"""Put a saving into words, the same ones for the screen and for every document."""

from solver.model.scenario import Scenario
from solver.model.wording import counted, listed
from solver.scenarios.rules_in_force import described_settings
from solver.scenarios.saving import BROKEN_RULES, ROUTES, Part, Saving
from solver.scenarios.saving_basis import is_timed_alike
from solver.scenarios.saving_steps import BELLS, STOPS

SPLIT_NOTE = (
    "Each change's part is an estimate, from short searches that make the changes one at a time. "
    "The routes' part is the rest."
)
MOST_NAMED = 4
KINDS = {BELLS.label: "bell times", STOPS: "stops"}
"""What a headline calls the changes that are not rules."""


def saving_headline(saving: Saving) -> str:
    """Write a headline, such as "2 fewer buses, saving about $140,000 per year".

    A saving that may owe anything to more than the routes says so.
    """
    buses = _buses_text(saving.buses) or "Just as many buses"
    if saving.dollars < 0:
        return f"{buses}, costing about ${-saving.dollars:,} more per year"
    if saving.dollars == 0:
        return f"{buses}, at the same cost"
    headline = f"{buses}, saving about ${saving.dollars:,} per year"
    if saving.parts is None:
        return f"{headline}, with more than the routes changed"
    routes, *others = saving.parts
    causes = _causes_text(others)
    if routes.dollars <= 0:
        return f"{headline}, all from {causes}"
    if 2 * routes.dollars < saving.dollars:
        return f"{headline}, mostly from {causes}"
    if any(part.buses > 0 for part in others) or routes.dollars < saving.dollars:
        return f"{headline}, partly from {causes}"
    return headline


def _causes_text(parts: list[Part]) -> str:
    """Name what saves money besides the routes, such as "changed bell times and rules"."""
    causes = {part.cause for part in parts if part.dollars > 0} or {part.cause for part in parts}
    kinds = sorted({KINDS.get(cause, "rules") for cause in causes - {BROKEN_RULES}})
    phrases = [f"changed {listed(kinds)}"] if kinds else []
    if BROKEN_RULES in causes:
        phrases.append("breaking rules")
    return " and from ".join(phrases)


def split_sentence(saving: Saving) -> str:
    """Say where the difference in cost comes from, or that this is not known."""
    if not saving.changes:
        return "Both plans follow the same rules, so the difference comes from the routes alone."
    if saving.parts is None:
        names = listed([change.lower() for change in saving.changes], MOST_NAMED)
        return (
            f"The plans differ in more than their routes: {names}. How much of the difference "
            "comes from the routes has not been worked out."
        )
    routes, *others = saving.parts
    notable = sorted(filter(_has_effect, others), key=lambda part: -abs(part.dollars))
    if len(notable) > MOST_NAMED:
        rest = notable[MOST_NAMED - 1 :]
        buses, dollars = sum(part.buses for part in rest), sum(part.dollars for part in rest)
        notable = [*notable[: MOST_NAMED - 1], Part("Other changes", buses, dollars)]
    sentence = f"New routes alone, under the baseline's rules, would {_effect_text(routes)}."
    if not notable:
        names = listed([change.lower() for change in saving.changes], MOST_NAMED)
        return f"{sentence} The other differences ({names}) do not change the cost."
    effects = "; ".join(f"{part.cause.lower()}, {_figures_text(part)}" for part in notable)
    return f"{sentence} The rest comes from other changes: {effects}."


def basis_sentences(scenario: Scenario, baseline: Scenario) -> list[str]:
    """Say how the baseline, as it was given, was put on the plan's footing."""
    sentences = []
    if not is_timed_alike(baseline, scenario):
        sentences.append(
            "The baseline's routes were timed again, with this plan's driving and boarding times."
        )
    if baseline.kept_rules:
        stated, kept = described_settings(baseline.rules), described_settings(baseline.kept_rules)
        habits = [
            f"{label.lower()} ({kept[label]})" for label in kept if kept[label] != stated[label]
        ]
        sentences.append(
            "The baseline's imported routes allow for more than their rules ask, so these count "
            f"among its rules: {listed(habits, len(habits))}."
        )
    return sentences


def split_table(saving: Saving) -> list[list[str]]:
    """Build a table of the parts and their total, headings first. It is empty with no split."""
    if not saving.changes or saving.parts is None:
        return []
    rows = [
        [cause_text(part.cause), _signed(-part.buses, ""), _signed(-part.dollars, "$")]
        for part in (*saving.parts, Part("Total", saving.buses, saving.dollars))
    ]
    return [["Where the difference comes from", "Buses", "Yearly cost"], *rows]


def cause_text(cause: str) -> str:
    """Name the cause of one part of a saving, for a row of a table."""
    names = {ROUTES: "Routes, under the baseline's rules", BROKEN_RULES: "Rules this plan breaks"}
    return names.get(cause, cause)


def _has_effect(part: Part) -> bool:
    return bool(part.buses or part.dollars)


def _buses_text(saved: int) -> str:
    if saved > 0:
        return counted(saved, "fewer bus", "fewer buses")
    return counted(-saved, "more bus", "more buses") if saved else ""


def _figures_text(part: Part) -> str:
    """Word a part as "2 fewer buses and $140,000 less", leaving out a figure that is zero."""
    dollars = f"${abs(part.dollars):,} {'less' if part.dollars > 0 else 'more'}"
    return " and ".join(filter(None, [_buses_text(part.buses), dollars if part.dollars else ""]))


def _effect_text(part: Part) -> str:
    return f"mean {_figures_text(part)}" if _has_effect(part) else "save nothing"


def _signed(change: int, unit: str) -> str:
    return f"{'+' if change > 0 else '−'}{unit}{abs(change):,}" if change else "none"
