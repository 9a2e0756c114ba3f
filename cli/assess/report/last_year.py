"""Last year's figures, as every summary table and sentence takes them."""

from assess.core.frozen import frozen
from assess.core.names import WHOLE
from assess.report.last_run import last_run
from assess.report.numbers import Style
from assess.report.printed import tier_in
from assess.results.estimates import LAST_ASSESSMENT, SPECIFICATIONS, Estimates
from assess.results.results import Results
from assess.stock.published_twice import Departure, departures

_SET_BY_COUNCIL = ("ofl", "abc", "acl")


@frozen
class LastYear:
    results: Results
    summary: Estimates  # which has them under the source LAST_ASSESSMENT
    is_from_run: bool = False  # because the config gives no summary
    why_absent: str = ""  # where there is a last run, but its figures cannot be used

    @classmethod
    def of(cls, results: Results) -> "LastYear":
        last = None if results.settings.last_assessment else last_run(results)
        if last is None:
            return cls(results, results.estimates)
        if last.year != results.year - 1:
            why = f"it is the {last.year} assessment"
        elif last.factor("biomass") is None:
            why = f"its weights are in {Style.of(last.summary).unit()} and this year's are in "
            why += Style.of(results).unit()
        else:
            return cls(results, last.printed_summary, is_from_run=True)
        note = f"The last accepted run is not used for last year's columns, because {why}."
        return cls(results, results.estimates, why_absent=note)

    def recommended(self, quantity: str, year: int, species: str = WHOLE) -> float | None:
        return self.summary.find(quantity, species=species, source=LAST_ASSESSMENT, year=year)

    def tier(self, year: int, species: str = WHOLE) -> str | None:
        return tier_in(self.summary, species=species, source=LAST_ASSESSMENT, year=year)

    def specified(self, quantity: str, year: int, species: str = WHOLE) -> float | None:
        find = self.results.estimates.find
        return find(quantity, species=species, source=SPECIFICATIONS, year=year)

    def figure(self, quantity: str, year: int, species: str = WHOLE) -> float | None:
        """The specifications fill in a limit that the summary lacks."""
        value = self.recommended(quantity, year, species)
        if value is None and quantity in _SET_BY_COUNCIL:
            return self.specified(quantity, year, species)
        return value

    def departures(self, species: str = WHOLE) -> list[Departure]:
        """The limits of the assessment year that were not specified as they were recommended."""
        year = self.results.year
        return departures(
            [species],
            lambda quantity, name: self.recommended(quantity, year, name),
            lambda quantity, name: self.specified(quantity, year, name),
            self.results.settings.units.biomass,
        )

    def departure_sentences(self, species: str = WHOLE) -> list[str]:
        amount = Style.of(self.results).amount
        return [
            f"The {self.results.year} {each.quantity.upper()} was recommended as "
            f"{amount(each.recommended)} and specified as {amount(each.specified)}."
            for each in self.departures(species)
        ]

    def departure_notes(self, shown: str, species: str = WHOLE) -> list[str]:
        """`shown` says which of the two a table has: 'recommended' or 'specified'."""
        said = self.departure_sentences(species)
        return [" ".join([*said, f"This table shows what was {shown}."])] if said else []
