"""The harvest rules in words and equations, with the scenarios, the status and the risks."""

import math
from functools import partial

from assess.harvest.advice import Verdict
from assess.harvest.registry import RULES
from assess.harvest.tier3.status import YEARS_TO_REBUILD
from assess.report import nodes
from assess.report.changes import NOISE
from assess.report.chapter.parts.context import Context, aside, cite
from assess.report.chapter.placeholders import fill, look_up
from assess.report.elements import Markup
from assess.report.methods import basis_of_shares
from assess.report.nodes import Node, node, say
from assess.report.numbers import Style
from assess.report.printed import as_published
from assess.report.reasons import authors_reasons
from assess.report.recorded import scenario_words, status_verdicts, tier3_of
from assess.report.sentences import status_sentences
from assess.report.tables.standard import CONCERNS
from assess.results.estimates import TIER_3
from assess.results.results import Results

_QUESTIONS = ("Is the stock overfished?", "Is the stock approaching an overfished condition?")


def rules(context: Context) -> list[Node]:
    """Members that share a rule share its passage."""
    used = sorted(context.results.settings.rules.values(), key=lambda r: list(RULES).index(type(r)))
    blocks = nodes.laid_out(dict.fromkeys(each for rule in used for each in rule.passage()))
    if names := context.of("rules"):
        blocks.append(
            say("The quantities used to set the OFL and ABC are given in {}.", cite(names))
        )
    return blocks + [say("{}", reason) for reason in authors_reasons(context.results)]


def scenarios(context: Context) -> list[Node]:
    results = context.results
    items = [
        nodes.phrase("Scenario {}. {}.", name, nodes.inlines(Markup(words)))
        for name, words in scenario_words(results).items()
    ]
    if not items:
        return []
    first = say(
        "The stock is projected under the seven standard harvest scenarios of Amendment 56{}. "
        "All scenarios assume the same catch in {}, and each sets fishing mortality (F) from {} "
        "onward.{}",
        aside(context.of("scenarios")),
        results.year,
        results.year + 1,
        _projected_recruits(results),
    )
    is_beside = results.estimates.select("ofl", source=TIER_3)
    terms = (
        "Scenarios 1 to 5 span the likely range of future TACs, and scenarios 6 and 7 are used to "
        "determine stock status. The maximum permissible F_{ABC} is written maxF_{ABC}."
    )
    terms += " Here the ABC and OFL are those of Tier 3." if is_beside else ""
    return [first, say("{}", nodes.inlines(Markup(terms))), *nodes.bullets(items)]


def _projected_recruits(results: Results) -> str:
    """Nothing where the simulations are all alike, as they are with steady recruitment."""
    rule, rows = tier3_of(results), results.estimates.select("biomass", scenario="1")
    widths = (row.upper / row.lower - 1 for row in rows if row.lower and row.upper)
    if max(widths, default=0) < NOISE:
        return ""
    drawn = "about the stock-recruit curve"
    if rule.recruits_from == "history":
        drawn = "from an inverse Gaussian distribution fitted to the estimated recruitments"
    return (
        f" Recruitment is drawn {drawn}, and the results are means of {rule.simulations:,} "
        "simulations."
    )


def status(context: Context) -> list[Node]:
    results, year = context.results, context.results.year
    find, style = results.estimates.find, Style.of(results)
    overfishing, *of_members = status_sentences(results)
    catch, ofl = find("catch", year=year - 1), as_published(results, "ofl", year - 1)
    if catch is not None and ofl is not None:
        overfishing += f" The catch was {style.amount(catch)} and the OFL was {style.amount(ofl)}."
    if (rate := find("f_for_ofl", year=year - 1)) is not None:
        overfishing += (
            f" In this model, a fishing mortality of {style.number('f_for_ofl', rate)} would have "
            "produced a catch equal to that OFL."
        )
    blocks = [_answer("Is the stock being subjected to overfishing?", overfishing)]
    for question, verdict in zip(_QUESTIONS, status_verdicts(results), strict=False):
        words = _grounds(verdict, results)
        if question == _QUESTIONS[0]:
            side = "below" if verdict.answer else "above"
            words += nodes.text(f" The stock is {side} its minimum stock size threshold (MSST).")
        blocks.append(_answer(question, words))
    return blocks if len(blocks) > 1 else blocks + [say("{}", each) for each in of_members]


def _grounds(verdict: Verdict, results: Results) -> list[Node]:
    shown, under = Style.of(results).spawners, f"scenario {verdict.scenario}"
    answer = "Yes." if verdict.answer else "No."
    if math.isnan(verdict.spawners):
        return nodes.text(answer)
    basis = "Estimated spawning" if verdict.is_fitted else f"Under {under}, spawning"
    start = f"{answer} {basis} biomass is {shown(verdict.spawners)} in {verdict.year}, and "
    end = f" is {shown(results.estimates.value('b35'))}."
    later, last = verdict.later_spawners, verdict.year + YEARS_TO_REBUILD
    if later is not None and not math.isnan(later):
        end += (
            " Because spawning biomass is between half of that reference point and the reference "
            f"point itself, the status depends on spawning biomass in {last}, which is "
            f"{shown(later)} under {under}."
        )
    return [*nodes.text(start), *nodes.inlines(Markup("B_{35%}")), *nodes.text(end)]


def _answer(question: str, answer: str | list[Node]) -> Node:
    return say("{} {}", [node("Emph", nodes.text(question))], answer)


def apportionment(context: Context) -> list[Node]:
    names = context.of("apportionment")
    if not (tables := [name for name in names if context.exhibits[name].table]):
        return []
    basis = basis_of_shares(context.results)
    first = say("The ABC is apportioned among areas based on {}{}.", basis, aside(names))
    return [first, *context.place(tables)]


def risk(context: Context) -> list[Node]:
    stated, names = context.results.settings.report.risk, context.of("risk")
    if not stated:
        return []
    where = nodes.phrase(" in {}", cite(names)) if names else []
    first = say("Each category of risk is scored from 1 (normal) to 3 (extreme concern){}.", where)
    blocks = [first, *context.place(names)]
    for key, concern in stated:
        reasons = fill(concern.reasons, partial(look_up, context.results), f"report.risk.{key}")
        blocks.append(_answer(f"{CONCERNS[key]}, level {concern.level}.", reasons))
    return blocks
