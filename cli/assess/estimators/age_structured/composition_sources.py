"""One composition's table, from its own table of years, an export, or both."""

from dataclasses import replace

import numpy as np

from assess.core.arrays import Ints
from assess.core.frozen import frozen
from assess.core.table_file import TableFile
from assess.estimators.age_structured import matrices
from assess.estimators.age_structured.export_bins import Bins, check_bins_are_centers, tallied
from assess.estimators.age_structured.export_reading import OF_HAULS, read_export, with_known_sexes
from assess.estimators.age_structured.export_years import compare_years, joined, new_years
from assess.estimators.age_structured.model_years import in_model_years
from assess.estimators.age_structured.sample_sizes import Counts, counts_of_fish, with_sample_sizes
from assess.estimators.age_structured.settings.exports import Export
from assess.estimators.age_structured.settings.fleets import Composition
from assess.estimators.age_structured.settings.model import AgeStructured
from assess.inputs.sexes import with_sexes
from assess.inputs.table import Column, InputTable, Layout, optional_column
from assess.inputs.worded_bins import stated_unit
from assess.stock.data import StockData
from assess.stock.shaping import read_table


@frozen
class Sources:
    name: str  # of the data set, such as `survey_age`
    composition: Composition
    layout: Layout  # of its `data`
    years: Ints  # the model's
    settings: AgeStructured
    stock: StockData

    @property
    def kind(self) -> str:
        return self.settings.compositions()[self.name][1]

    @property
    def key(self) -> str:
        return self.settings.composition_key(self.name)

    def table(self, others: list[InputTable]) -> InputTable:
        """Long, with each year's sample size. `others` are the other compositions of its kind."""
        data, export = self.composition.data, self.composition.export
        table, counted = self._own_table(data) if data else None, Counts()
        if export:
            table, counted = self._with_export(table or None, export, others)
        assert table is not None
        table = replace(table, origin=None, subject=table.subject._replace(name=self.name))
        if sizes := self.composition.sample_sizes:
            key = f"{self.name}_sample_sizes"
            table = with_sample_sizes(table, self.kind, sizes, counted, key, self.stock)
        if (lacking := np.isnan(table["sample_size"])).any():
            raise self.stock.error(
                self.key,
                f"there is no sample size for {table.years_of(lacking)}. Add `sample_sizes`, with "
                "a `rule` and a table of each year's fish and hauls.",
            )
        return table

    @property
    def _sample_size(self) -> Column:
        """If a rule gives the sample sizes, a column such as `hauls` is not read as one."""
        column = self.layout.column("sample_size")
        assert column is not None
        if self.composition.sample_sizes:
            return optional_column("sample_size", "number")
        return column.optional()

    def _own_table(self, data: TableFile) -> InputTable:
        size = self._sample_size
        columns = tuple(size if each.name == size.name else each for each in self.layout.columns)
        table = read_table(
            self.stock.intake, self.name, data, replace(self.layout, columns=columns)
        )
        table = in_model_years(with_sexes(table, may_be_both=True), self.years, self.stock)
        self.stock.reader.keep(self.name, table)
        unknown = {size.name: np.full(len(table), np.nan)}
        return replace(table, columns=unknown | table.columns, worded=table.worded if table else {})

    def _with_export(
        self, old: InputTable | None, export: Export, others: list[InputTable]
    ) -> tuple[InputTable, Counts]:
        """With the fish and hauls of each year, if the export is of single fish."""
        stock, sexes, sizes = self.stock, self.composition.sexes, self.composition.sample_sizes
        key, columns = f"{self.name}_export", [self._sample_size]
        columns += OF_HAULS if sizes and "hauls" in sizes.needs else ()
        fish = read_export(key, export.data, self.kind, columns, self.years, stock)
        fish = with_known_sexes(fish, are_kept=self.settings.sexes == 2 and sexes != "together")
        if old and "sex" in old and "sex" in fish and not sexes:
            problem = "add `sexes: joint` or `sexes: apart`, for the table and the export alike."
            raise stock.error(self.key, problem)
        bins = self._bins(export, [old] if old else others)
        tally = tallied(fish, bins, export, sexes == "apart", stock)
        if self.kind == "length" and matrices.takes_growth(self.composition, self.settings):
            check_bins_are_centers(tally, stock)
        new = new_years(key, tally, old, export, stock)
        counted = {} if "count" in fish else counts_of_fish(tally.rows, stock)
        if old is None:
            return new, counted
        compare_years(old, tally, stock)
        return joined(old, new, self.kind, export, stock), counted

    def _bins(self, export: Export, tables: list[InputTable]) -> Bins:
        """Length bins come from the matrix, or else from the config, or else from `tables`."""
        settings, key = self.settings, f"{self.key}.export"
        if self.kind == "age":
            return Bins("age", settings.observed_ages.astype(float))
        if not matrices.takes_growth(self.composition, settings):
            tables = [matrices.table_of_lengths(self.name, settings, self.stock), *tables]
            if export.bins and export.bins != np.unique(tables[0]["length"]).tolist():
                raise self.stock.error(
                    f"{key}.bins", f"{tables[0].file} has different bins. Remove this key."
                )
        if not (export.bins or tables):
            raise self.stock.error(key, "add `bins`, as no other table gives the length bins.")
        stated = stated_unit(tables[0], "length") if tables else ""
        if export.bin_unit and stated and export.bin_unit != stated:
            problem = f"the bins of {tables[0].file} are in {stated}. Remove `bin_unit`."
            raise self.stock.error(f"{key}.bin_unit", problem)
        of_growth = settings.growth.length_unit if settings.growth else None
        values = np.array(export.bins or np.unique(tables[0]["length"]), float)
        return Bins("length", values, export.bin_unit or stated or of_growth or "")
