"""What a stock's run will offer, as far as its config and inputs tell before any fit."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property, reduce
from operator import or_
from typing import Any

from assess.core.frozen import frozen
from assess.harvest.from_config.settings import FromConfig
from assess.report.contents import declared_figures, declared_tables, made
from assess.report.declared import EVERY_KIND, FROM_DATA, Declared
from assess.report.rows import by_source
from assess.report.tables.projections import PROJECTED
from assess.report.words import slug
from assess.results.quantities import QUANTITIES, TIME_SERIES
from assess.results.results import Results
from assess.results.traits import Has


@frozen
class Outlook:
    run: Results  # with its inputs, its published figures, and the details of a fit that is given
    species: list[str]

    @cached_property
    def traits(self) -> Has:
        settings = self.run.settings
        present = {
            Has.ESTIMATOR: settings.estimator,
            Has.RULE: settings.rules,
            Has.SPECIES: self.species,
            Has.COMPOSITIONS: self._compositions,
            Has.CATCH: self.run.data.get("catch"),
            Has.PAST_LIMITS: settings.specifications or settings.last_assessment,
            Has.SUBAREAS: settings.subareas,
            Has.ADDED_REGION: settings.added_region,
            Has.EARLIER_ASSESSMENTS: settings.earlier_assessments,
            Has.KEPT_FIT: settings.update_of,
        }
        blocks = (settings.estimator, *settings.rules.values())
        traits = [*filter(present.get, present), *(each.gives for each in blocks if each)]
        return reduce(or_, traits, Has.ANYTHING)

    @property
    def takes_from_others(self) -> bool:
        """Whether another config or run brings it areas and years of its own."""
        rules = self.run.settings.rules.values()
        return Has.KEPT_FIT in self.traits or any(isinstance(each, FromConfig) for each in rules)

    @cached_property
    def names(self) -> set[str]:
        """Every name that its data or its config hold."""
        columns = ("species", "area", "stratum")
        rows = (row for table in self.run.data.values() for row in table)
        of_data = {row.get(column) or "" for row in rows for column in columns}
        return {*of_data, *_texts(self.run.config), *(row.area for row in self.run.estimates)}

    @property
    def _compositions(self) -> list[str]:
        tables = [key for key, rows in self.run.data.items() if rows and "sample_size" in rows[0]]
        return [*tables, *by_source(self.run, "compositions")]

    @property
    def _has_two_sexes(self) -> bool:
        stated = self.run.facts.get("kept_estimator") or self.run.config.get("estimator") or {}
        return bool(stated.get("sexes") == 2)

    def _fillings(self, declared: Declared) -> Iterable[str]:
        """What the blank in a declared name may hold."""
        estimator, species = self.run.settings.estimator, ["", *self.species]
        indices = list(estimator.index_names()) if estimator else []
        indices += by_source(self.run, "index_fits")
        choices = {
            "": [""],
            "species": species,
            "index": indices,
            "sex": ["females", "males"] if self._has_two_sexes else [""],
            "fleet": [
                *(estimator.fishery_names() if estimator else ["fishery"]),
                *indices,
                *by_source(self.run, "selectivity"),
            ],
            "composition": self._compositions,
            "series": [f"{quantity} {name}" for quantity in TIME_SERIES for name in species],
            "projected": list(PROJECTED),
            "drawn": list(PROJECTED[:2]),
            "by_gear": ["", "by_gear"],
        }
        return dict.fromkeys(choices[declared.name.partition("{")[2].partition("}")[0]])

    def exhibits(self) -> list[str]:
        """Some may still be missing from the run, as where the fit has one area."""
        return self._exhibits

    @cached_property
    def _exhibits(self) -> list[str]:
        names: dict[tuple[str, str], None] = {}
        for prefix, declared, make in _declarations():
            if declared.needs is FROM_DATA:
                fillings: Iterable[str] = [each.of for each in made(declared, make, self.run)]
            elif declared.needs & self.traits and declared.kind in ("run", EVERY_KIND):
                fillings = self._fillings(declared)
            else:
                continue
            names |= {(prefix, declared.filled(of, cited=True)): None for of in fillings}
        authors = range(1, len(self.run.settings.report.tables) + 1)
        return [*(slug("-".join(name)) for name in names), *(f"tbl-author-{i}" for i in authors)]

    def is_of_an_evaluation(self, name: str) -> bool:
        """An evaluation joins the chapter once it has been made."""
        return bool(self.traits & (Has.ESTIMATOR | Has.RULE)) and any(
            f"{name}-".startswith(f"{prefix}-{slug(declared.filled(''))}-")
            for prefix, declared, _ in _declarations()
            if declared.kind not in ("run", "growth", EVERY_KIND)
        )

    def quantities(self) -> list[str]:
        estimator = self.run.settings.estimator
        known = [name for name, each in QUANTITIES.items() if each.needs & self.traits]
        return known + (estimator.own_quantities() if estimator else [])


def _declarations() -> Iterator[tuple[str, Declared, Callable[..., Any]]]:
    for prefix, makers in (("tbl", declared_tables()), ("fig", declared_figures())):
        yield from ((prefix, *each) for each in makers.items())


def _texts(setting: Any) -> Iterator[str]:
    if isinstance(setting, str):
        yield setting
    elif isinstance(setting, dict):
        yield from _texts([*setting, *setting.values()])
    elif isinstance(setting, list):
        for each in setting:
            yield from _texts(each)
