"""The harvest rules in words and equations, with the scenarios, the status and the risks."""

import math
from functools import partial

from assess.harvest.advice import Verdict
from assess.harvest.registry import RULES
from assess.harvest.tier3.status import YEARS_TO_REBUILD
from assess.report import nodes
from assess.report.chapter.parts.context import Context, aside, cite
from assess.report.chapter.placeholders import fill, look_up
from assess.report.elements import Markup
from assess.report.methods import basis_of_shares
from assess.report.nodes import Node, node, say
from assess.report.numbers import Style
from assess.report.printed import as_published
from assess.report.reasons import authors_reasons
from assess.report.recorded import scenario_words, status_verdicts
from assess.report.sentences import status_sentences
from assess.report.tables.standard import CONCERNS
from assess.results.estimates import TIER_3
from assess.results.results import Results

_QUESTIONS = ("Is the stock overfished?", "Is it approaching an overfished condition?")


def rules(context: Context) -> list[Node]:
    """Members that share a rule share its passage."""
    used = sorted(context.results.settings.rules.values(), key=lambda r: list(RULES).index(type(r)))
    blocks = nodes.laid_out(dict.fromkeys(each for rule in used for each in rule.passage()))
    if names := context.of("rules"):
        blocks.append(say("The quantities behind the limits are in {}.", cite(names)))
    return blocks + [say("{}", reason) for reason in authors_reasons(context.results)]


def scenarios(context: Context) -> list[Node]:
    words = scenario_words(context.results)
    items = [nodes.phrase("Scenario {}. {}.", *each) for each in words.items()]
    cited = aside(context.of("scenarios"))
    is_beside = context.results.estimates.select("ofl", source=TIER_3)
    whose = ", in which the ABC and OFL are those of Tier 3" if is_beside else ""
    first = say("The stock is projected under each of these scenarios{}{}.", cited, whose)
    return [first, *nodes.bullets(items)] if items else []


def status(context: Context) -> list[Node]:
    results, year = context.results, context.results.year
    find, style = results.estimates.find, Style.of(results)
    overfishing, *of_members = status_sentences(results)
    catch, ofl = find("catch", year=year - 1), as_published(results, "ofl", year - 1)
    if catch is not None and ofl is not None:
        overfishing += f" The catch was {style.amount(catch)}, and the OFL {style.amount(ofl)}."
    if (rate := find("f_for_ofl", year=year - 1)) is not None:
        overfishing += (
            f" In this model, a fishing mortality of {style.number('f_for_ofl', rate)} would have "
            "caught that OFL."
        )
    blocks = [_answer("Is the stock being subjected to overfishing?", overfishing)]
    for question, verdict in zip(_QUESTIONS, status_verdicts(results), strict=False):
        blocks.append(_answer(question, _grounds(verdict, results)))
    return blocks if len(blocks) > 1 else blocks + [say("{}", each) for each in of_members]


def _grounds(verdict: Verdict, results: Results) -> list[Node]:
    shown, under = Style.of(results).spawners, f"scenario {verdict.scenario}"
    answer = "Yes." if verdict.answer else "No."
    if math.isnan(verdict.spawners):
        return nodes.text(answer)
    basis = "Estimated spawning" if verdict.is_fitted else f"Under {under}, spawning"
    start = f"{answer} {basis} biomass is {shown(verdict.spawners)} in {verdict.year}, against a "
    end = f" of {shown(results.estimates.value('b35'))}."
    later, last = verdict.later_spawners, verdict.year + YEARS_TO_REBUILD
    if later is not None and not math.isnan(later):
        end += (
            f" As it is between half of that level and all of it, {last} decides: "
            f"under {under} it is then {shown(later)}."
        )
    return [*nodes.text(start), *nodes.inlines(Markup("B_{35%}")), *nodes.text(end)]


def _answer(question: str, answer: str | list[Node]) -> Node:
    return say("{} {}", [node("Emph", nodes.text(question))], answer)


def apportionment(context: Context) -> list[Node]:
    names = context.of("apportionment")
    if not (tables := [name for name in names if context.exhibits[name].table]):
        return []
    basis = basis_of_shares(context.results)
    first = say("The ABC is divided among areas by {}{}.", basis, aside(names))
    return [first, *context.place(tables)]


def risk(context: Context) -> list[Node]:
    stated, names = context.results.settings.report.risk, context.of("risk")
    if not stated:
        return []
    first = say("Each area of concern is scored from 1 to 3{}.", aside(names))
    blocks = [first, *context.place(names)]
    for key, concern in stated:
        reasons = fill(concern.reasons, partial(look_up, context.results), f"report.risk.{key}")
        blocks.append(_answer(f"{CONCERNS[key]}, level {concern.level}.", reasons))
    return blocks
