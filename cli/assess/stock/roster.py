"""The roster: which species and areas the stock has, and which rule each member is under."""

from collections.abc import Mapping, Sequence
from dataclasses import field, replace
from typing import Literal, NamedTuple

from assess.core.errors import listed
from assess.core.frozen import frozen
from assess.core.names import WHOLE, nearly_same
from assess.core.table_file import TableFile
from assess.stock.intake import Intake, to_confirm, to_join

OTHER_MEMBERS = "Other members"  # the name of a total that has members beside it


class RuleScope(NamedTuple):
    """Whom the config's harvest rules are for."""

    covers: Literal["estimated", "caught", "nothing"] = "nothing"  # the species under `harvest`
    own: Sequence[str] = ()  # the names under `members`, as they are typed there
    is_of_total: bool = False  # whether the species under `harvest` have one limit between them
    groups: Sequence[str] = ()  # the survey's species that are fitted only to weight an M
    series: Mapping[str, TableFile] = {}  # in place of the catch, by the rule's key


class Member(NamedTuple):
    """What gets limits of its own: a species, or WHOLE for a stock that is no complex."""

    species: str
    own_rule: str | None  # its name under `members`, or None if it is under `harvest`
    parts: tuple[str, ...] = ()  # the species that it is the total of, if it is one

    @property
    def key(self) -> str:
        """Of its rule in the config."""
        return "harvest" if self.own_rule is None else f"members.{self.own_rule}"


@frozen
class Roster:
    estimated: list[str]  # the estimator's species; none without an estimator
    members: list[Member]
    areas: dict[str, list[str]] = field(default_factory=dict)  # the config's, with their strata
    pools: dict[str, list[str]] = field(default_factory=dict)  # strata that are sums of others
    surveyed_areas: list[str] = field(default_factory=list)  # those that the main survey has
    groups: list[str] = field(default_factory=list)  # as `RuleScope` explains

    @property
    def species(self) -> list[str]:
        """Every species that is estimated or has limits. A stock of one unnamed has none."""
        with_limits = [name for member in self.members for name in member.parts or [member.species]]
        every = dict.fromkeys([*self.estimated, *with_limits])
        return [name for name in every if name != WHOLE]

    def without(self, species: Sequence[str]) -> "Roster":
        """Less some species that the estimator found no fish of."""
        return replace(
            self,
            estimated=[name for name in self.estimated if name not in species],
            members=[m for m in self.members if m.own_rule or m.species not in species],
        )

    def area_of(self, stratum: str) -> str | None:
        """Without `areas`, each stratum is its own."""
        if not self.areas:
            return stratum
        pools = [pool for pool, strata in self.pools.items() if stratum in strata]
        for name in (stratum, *pools):
            for area, strata in self.areas.items():
                if name in strata:
                    return area
        return stratum if stratum in self.areas else None


def members_of(
    estimated: list[str], caught: list[str], scope: RuleScope, intake: Intake
) -> list[Member]:
    covered = {"estimated": estimated or [WHOLE], "caught": caught, "nothing": []}[scope.covers]
    own: dict[str, str] = {}
    for typed in scope.own:
        species = intake.reader.spellings.of("species", typed)
        if own.setdefault(species, typed) != typed:
            problem = f"'{typed}' and '{own[species]}' are the same species. Give it one rule."
            raise intake.error(f"members.{typed}", problem)
    if own and WHOLE in covered:
        problem = "the data name no species, so the stock cannot be one member of a complex."
        raise intake.error(
            "members",
            f"{problem} Add a species column, or give that stock a config of its own and name it "
            "under `members`, with `rule: from_config`.",
        )
    members = [Member(name, None) for name in covered if name not in own]
    members += [Member(name, typed) for name, typed in own.items()]
    _refuse_near_misses(members, estimated, caught, intake)
    left_out = [name for name in estimated if name != WHOLE and name not in (*covered, *own)]
    if left_out and members:
        raise intake.error("members", f"no rule covers {listed(left_out)}. Add one for each.")
    together = tuple(member.species for member in members if member.own_rule is None)
    if scope.is_of_total and len(together) > 1:
        total = Member(OTHER_MEMBERS if own else WHOLE, None, together)
        return [total, *(member for member in members if member.own_rule is not None)]
    return members


def _refuse_near_misses(
    members: list[Member], estimated: list[str], caught: list[str], intake: Intake
) -> None:
    """Two members that come from different tables may be one species under two names."""
    by_species: Mapping[str, Member] = {member.species: member for member in members}
    for member in members:
        if member.species in estimated or intake.is_confirmed(member.species):
            continue
        from_data = estimated if member.species in caught else [*estimated, *caught]
        for other in from_data:
            # Where one table holds both names, they are two.
            is_beside = other in caught and member.species in caught
            counts_too = other in by_species or other in estimated
            if counts_too and not is_beside and nearly_same(member.species, other):
                raise intake.error(
                    member.key,
                    f"'{member.species}' is much like '{other}', and treating them as two members "
                    "could count the same fish twice. If they are the same species, add "
                    f"{to_join(other, member.species)}. If they are different, add "
                    f"{to_confirm(member.species)}.",
                )
