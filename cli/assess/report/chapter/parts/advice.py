"""The harvest rules in words and equations, with the scenarios, the status and the risks."""

from assess.harvest.tier3.status import (
    APPROACHING_IN,
    APPROACHING_SCENARIO,
    OVERFISHED_SCENARIO,
    YEARS_TO_REBUILD,
)
from assess.report import nodes
from assess.report.chapter.parts.context import Context
from assess.report.chapter.placeholders import fill, look_up
from assess.report.elements import Markup
from assess.report.methods import basis_of_shares
from assess.report.nodes import Node, equation, node, say
from assess.report.numbers import Style
from assess.report.printed import as_published
from assess.report.reasons import authors_reasons
from assess.report.sentences import status_sentences
from assess.report.tables.standard import CONCERNS
from assess.report.words import report_setting

_RAMP = r"g = \min\left(1, \max\left(0, \frac{B / B_{%s} - 0.05}{0.95}\right)\right)"
_RULES = {
    "tier1": (
        r"In Tier 1, the OFL is the fishable biomass times the arithmetic mean of "
        r"$F_\mathrm{MSY}$, and the maximum ABC takes its harmonic mean. Both are multiplied by "
        "$g$, which falls with spawning biomass $B$:",
        _RAMP % r"\mathrm{MSY}",
    ),
    "tier2": (
        r"In Tier 2, the OFL is the fishable biomass times $F_\mathrm{MSY}$, "
        "and the maximum ABC is "
        r"$F_{40\%}/F_{35\%}$ of that. Both are multiplied by $g$, which falls with spawning "
        "biomass $B$:",
        _RAMP % r"\mathrm{MSY}",
    ),
    "tier3": (
        r"In Tier 3, $F_{x\%}$ leaves $x$ percent of the unfished spawning biomass per recruit, "
        r"and $B_{x\%}$ is that level times mean recruitment. The rates of the OFL and the maximum "
        "ABC are multiplied by $g$, which falls with spawning biomass $B$:",
        _RAMP % r"40\%",
    ),
    "tier4": (
        "In Tier 4, the limits are shares of the biomass $B$:",
        r"\text{OFL} = F_{35\%} B, \quad \text{maximum ABC} = F_{40\%} B",
    ),
    "tier5": (
        "In Tier 5, the limits follow from natural mortality $M$ and the biomass $B$:",
        r"\text{OFL} = M B, \quad \text{maximum ABC} = 0.75 M B",
    ),
    "tier6": (
        "In Tier 6, the OFL rests on the history of the catch, and",
        r"\text{maximum ABC} = 0.75 \, \text{OFL}",
    ),
    "ofl_distribution": (
        r"Natural mortality $M$, the ratio of $F_\mathrm{MSY}$ to it, and the biomass $B$ are "
        "each drawn from a distribution. The OFL is the median of their product:",
        r"\text{OFL} = \text{median}\left(M \cdot \frac{F_\mathrm{MSY}}{M} \cdot B\right)",
    ),
    "forecast": ("The OFLs are those of the model's own forecast.", ""),
    "carried_over": (
        "Some limits are carried over from other work, and were not estimated here.",
        "",
    ),
    "from_config": ("Members that are assessed apart bring their own limits to the sum.", ""),
}
_SCENARIOS = {
    "Maximum ABC": "The maximum ABC is caught in every year",
    "Author's F": "Fishing is at the rate behind the recommended ABC",
    "Expected catch, then author's F": "The expected catches are taken, and then fishing is at the "
    "rate behind the recommended ABC",
    "Half the maximum ABC's F": "Fishing is at half the rate of the maximum ABC",
    "Recent mean F": "Fishing stays at its recent mean rate",
    "No fishing": "There is no fishing",
    "OFL": "The OFL is caught in every year, which tests whether the stock is overfished",
    "Maximum ABC for two years, then OFL": "The maximum ABC is caught for two years and the OFL "
    "after that, which tests whether the stock is approaching an overfished condition",
}


def rules(context: Context) -> list[Node]:
    blocks = []
    for name, (words, tex) in _RULES.items():
        if context.rules(name):
            blocks.append(say(words))
            if tex:
                blocks.append(equation(tex))
    if of_tier3 := context.rules("tier3"):
        spr = [
            f"{100 * of_tier3[0].get(key, usual):g}"
            for key, usual in (("ofl_spr", 0.35), ("abc_spr", 0.4))
        ]
        blocks.append(say("At full strength, $x$ is {} for the OFL and {} for the ABC.", *spr))
    if any(rule.get("p_star") for rule in context.rules(*_RULES)):
        blocks += [
            say(r"The ABC allows for uncertainty $\sigma$, at a risk of overfishing $P^*$:"),
            equation(r"\text{ABC} = \text{OFL} \cdot \exp\left(\sigma \, \Phi^{-1}(P^*)\right)"),
        ]
    if cited := context.cite("tbl-reference-points tbl-mortality-groups"):
        blocks.append(say("The quantities behind the limits are in {}.", cited))
    return blocks + [say("{}", reason) for reason in authors_reasons(context.results)]


def scenarios(context: Context) -> list[Node]:
    results = context.results
    titles = results.facts.get("scenarios")
    if not titles:
        return []
    items = []
    for number, title in titles.items():
        words = _SCENARIOS.get(title, title.replace("F at", "Fishing is at the rate that leaves"))
        words = words.replace("SPR", "of the unfished spawning biomass per recruit")
        items.append(nodes.phrase("Scenario {}. {}.", number, words))
    cited = context.aside("tbl-scenarios fig-projected-*")
    return [
        say("The stock is projected under each of these scenarios{}.", cited),
        *nodes.bullets(items),
    ]


def status(context: Context) -> list[Node]:
    results, year = context.results, context.results.year
    find, style = results.estimates.find, Style.of(results)
    overfishing, *of_members = status_sentences(results)
    catch, ofl = find("catch", year=year - 1), as_published(results, "ofl", year - 1)
    if catch is not None and ofl is not None:
        overfishing += f" The catch was {context.amount(catch)}, and the OFL {context.amount(ofl)}."
    if (rate := find("f_for_ofl", year=year - 1)) is not None:
        overfishing += (
            f" In this model, a fishing mortality of {style.number('f_for_ofl', rate)} would have "
            "caught that OFL."
        )
    blocks = [_answer("Is the stock being subjected to overfishing?", overfishing)]
    if find("overfished", year=year) is None or find("b35") is None:
        return blocks + [say("{}", sentence) for sentence in of_members]
    for question, quantity, scenario, first in (
        ("Is the stock overfished?", "overfished", OVERFISHED_SCENARIO, year),
        (
            "Is it approaching an overfished condition?",
            "approaching_overfished",
            APPROACHING_SCENARIO,
            year + APPROACHING_IN,
        ),
    ):
        b35, last = results.estimates.value("b35"), first + YEARS_TO_REBUILD
        now, later = (find("spawning_biomass", scenario=scenario, year=y) for y in (first, last))
        basis = f"Under scenario {scenario}, spawning"
        if quantity == "overfished" and (fitted := _fitted_spawners(context)) is not None:
            basis, now = "Estimated spawning", fitted
        shown = [f"{style.number('b35', value)}" for value in (now, b35, later)]
        unit = str(style.label("b35")).rpartition("(")[2].rstrip(")")
        words = (
            f"{'Yes' if find(quantity, year=year) else 'No'}. {basis} "
            f"biomass is {shown[0]} {unit} in {first}, against a "
        )
        answer = [*nodes.text(words), *nodes.inlines(Markup("B_{35%}"))]
        words = f" of {shown[1]} {unit}."
        if now is not None and later is not None and b35 / 2 <= now < b35:
            words += (
                f" As it is between half of that level and all of it, {last} decides: "
                f"under scenario {scenario} it is then {shown[2]} {unit}."
            )
        blocks.append(_answer(question, answer + nodes.text(words)))
    return blocks


def _fitted_spawners(context: Context) -> float | None:
    """The fit's own judges the present, unless it is on another footing than B35%."""
    results = context.results
    if results.facts.get("spawners_at_year_start") or results.facts.get("spawning_note"):
        return None
    return results.estimates.find("spawning_biomass", year=results.year)


def _answer(question: str, answer: str | list[Node]) -> Node:
    return say("{} {}", [node("Emph", nodes.text(question))], answer)


def apportionment(context: Context) -> list[Node]:
    results = context.results
    if "tbl-apportionment" not in context.exhibits:
        return []
    basis = basis_of_shares(results, results.apportionment)
    cited = context.aside("tbl-apportionment fig-apportionment")
    return [
        say("The ABC is divided among areas by {}{}.", basis, cited),
        *context.place("tbl-apportionment"),
    ]


def risk(context: Context) -> list[Node]:
    stated = report_setting(context.results, "risk")
    if not stated:
        return []
    blocks = [say("Each area of concern is scored from 1 to 3{}.", context.aside("tbl-risk"))]
    blocks += context.place("tbl-risk")
    for key, title in CONCERNS.items():
        reasons = fill(
            stated[key]["reasons"], lambda p: look_up(context.results, p), f"report.risk.{key}"
        )
        blocks.append(_answer(f"{title}, level {stated[key]['level']}.", reasons))
    return blocks
