"""The made-up stock of ss_model.py, written as a Report.sso in the newest layout or the oldest."""

import math
import re
from pathlib import Path

from ss_model import (
    AGES,
    BENCHMARK,
    FIRST,
    FISHERIES,
    FLEETS,
    LAST,
    LENGTHS,
    MATURE_BY_AGE,
    MATURE_BY_LENGTH,
    VIRGIN,
    Model,
    scaled,
)
from ss_samples import START_TIME, comp_report, fit_blocks, samples_of
from support import write_stock

SUMMARY_AGE = 2
DIGITS = 6  # as Stock Synthesis prints
CV = 0.1  # of each derived quantity
OFL_F = 0.4
UNCONVERGED = {"2e-05": "0.5"}  # as an edit of the final gradient
MSY = {"spawners": 400, "spr": 0.25, "f": 0.62, "yield": 310}  # stated, and not worked out
BY_FISHERY = ("dead(B)", "sel(N)", "dead(N)", "F", "sel(B)", "retain(B)", "obs_cat")
SURVEY_ERRORS = {2012: 0.2, 2014: -0.1, 2016: 0.05, 2018: -0.3, 2020: 0.1}  # on the log scale


def line(*cells):
    return " ".join(f"{c:.{DIGITS}g}" if isinstance(c, float) else str(c) for c in cells)


def length_selectivity(sex, length):
    """The trawl's, from 2015 on. Before that it was half of this."""
    return 1 / (1 + math.exp((35 + 5 * sex - length) / 6))


def era(year):
    named = {BENCHMARK: "BENCH", VIRGIN: "VIRG", FIRST - 1: "INIT"}
    return named.get(year, "TIME" if year <= LAST else "FORE")


def f_of(model, year):
    return model.f(year) if year >= FIRST else (0.0, 0.0)


def spawners(model, year):
    return model.as_reported(model.females_output(model.numbers[year], year, f_of(model, year)))


def ofl(model, year):
    return model.dead_catch(model.numbers[year], year, scaled(model.f(year), OFL_F))


def _opening(model, old):
    yield "#V3.23b" if old else "#V3.30.25.00;_safe;_made_up"
    yield "#C Made up for tests. Stock Synthesis did not write this."
    yield f"StartTime: {START_TIME}"
    yield from ("Convergence_Level: 2e-05 is_final_gradient", "Hessian: ", "")
    for name in ("LIKELIHOOD", "TIME_SERIES", "AGE_SELEX", "NUMBERS_AT_AGE"):
        yield f"X {name}" if old else f"Y {name} report:1"
    yield from ("", "DEFINITIONS")
    if old:
        yield line("fleet_names:", *FLEETS)
    else:
        yield from (line("Spawn_month:", model.month), f"End_year: {LAST}")
        yield from (f"Retro_year: {LAST - model.peel}", "Do_all_priors(0,1): 1")
        yield "Fleet fleet_type timing area Fleet_name"
        yield from (line(g + 1, 1 + 2 * (g == 2), 1, 1, name) for g, name in enumerate(FLEETS))
    yield from ("", line("LIKELIHOOD", model.nll), "Component logL*Lambda Lambda")
    yield from (line("TOTAL", model.nll), "Catch 1e-010", "Survey -8.5")
    yield from (line("Age_comp", model.nll + 8.5), "Crash_Pen 0 1", "_" if old else "#")
    yield from ("Fleet: ALL 1 2 3", "Surv_lambda: _ 0 0 1", "Length_lambda: _ 1 1 1", "")
    yield from ("Input_Variance_Adjustment", "effN_mult_Agecomp 1 1 1", "")


def _parameters(model, old):
    yield "PARAMETERS"
    used = () if old else ("Used",)
    yield line("Num Label Value Active_Cnt Phase Min Max Init", *used, "Status Parm_StDev Pr_type")
    rows = [
        ("NatM_p_1_Fem_GP_1", model.female_m, "_", -1, 0.1, 0.9, "NA", "_"),
        ("FracFemale_GP_1", model.female_share, "_", -1, 0.01, 0.99, "NA", "_"),
        ("SR_LN(R0)", 6.9, 1, 1, 3, 12, "OK", 0.11),
    ]
    for number, (label, value, *middle, status, se) in enumerate(rows, 1):
        yield line(number, label, value, *middle, *[value] * (2 - old), status, se, "No_prior")
    limits = "_ _ _ _" if old else "2 -5 5 0 0"
    yield f"4 Main_RecrDev_2018 -0.5 2 {limits} act 0.25 dev"
    yield from ("", "Active_count 2" if old else "Active_count: 2", "")


def _derived(model, old):
    spawning = "SPB" if old else "SSB"
    given = {f"{spawning}_Virgin": spawners(model, VIRGIN), "Recr_Virgin": model.recruits(VIRGIN)}
    for year in model.years:
        if year != FIRST + 1:  # a run may ask for some years only
            given[f"{spawning}_{year}"] = spawners(model, year)
            given[f"Recr_{year}"] = model.recruits(year)
        if year > LAST:
            given[f"OFLCatch_{year}"] = ofl(model, year)
        else:
            given[f"Bratio_{year}"] = spawners(model, year) / spawners(model, VIRGIN)
            given[f"SPRratio_{year}"] = 1 - model.spr(year)
    given[f"F_{LAST}"] = sum(model.f(LAST))
    if model.forecast_years:
        r0, f = model.recruits(VIRGIN), scaled(model.f(BENCHMARK), 0.3)
        fished = model.equilibrium(BENCHMARK, f, 0.9 * r0)
        unfished = model.per_recruit(BENCHMARK, (0, 0))
        given |= {
            "SSB_Unfished" if old else "SSB_unfished": model.as_reported(r0 * unfished),
            "Recr_Unfished" if old else "Recr_unfished": r0,
            "SSB_Btgt": model.as_reported(model.females_output(fished, BENCHMARK, f)),
            "SPR_Btgt": model.per_recruit(BENCHMARK, f) / unfished,
            "TotYield_Btgt" if old else "Dead_Catch_Btgt": model.dead_catch(fished, BENCHMARK, f),
            "SSB_MSY": MSY["spawners"],
            "SPR_MSY": MSY["spr"],
            "Fstd_MSY" if old else "annF_MSY": MSY["f"],
            "TotYield_MSY" if old else "Dead_Catch_MSY": MSY["yield"],
        }
    yield from ("DERIVED_QUANTITIES", "F_report_basis: _abs_F")
    yield f" {'LABEL' if old else 'Label'} Value StdDev (Val-1.0)/Stddev CumNorm"
    cvs = {f"Recr_{year}": CV + model.cv_rise * (year - FIRST) for year in model.years}
    for label, value in given.items():
        yield line("", label, float(value), cvs.get(label, CV) * value)
    yield ""


def _time_series(model):
    yield f" TIME_SERIES BioSmry_age:_{SUMMARY_AGE} Continuous_F"
    by_sex = [f"SmryBio_SX:{sex + 1}_GP:1" for sex in range(model.sexes)]
    columns = [f"{c}:_{g + 1}" for g in FISHERIES for c in BY_FISHERY]
    yield line("Area Yr Era Seas Bio_all Bio_smry SpawnBio Recruit_0", *by_sex, *columns)
    for year, numbers in model.numbers.items():
        f, cells = f_of(model, year), []
        for g in FISHERIES:
            cells.append(model.dead_catch(numbers, year, f, [g]))
            for curve in (model.selectivity, model.deadly):
                at_age = {cell: curve(year, g, *cell) for cell in model.cells()}
                cells.append(model.taken(numbers, year, f, g, lambda *c, v=at_age: v[c]))
            cells += [float(f[g]), model.caught(numbers, year, f, g)]
            cells += [each.landed(each.numbers[year], year, f, g) for each in (model, model.truth)]
        totals = model.biomass(numbers), model.biomass(numbers, SUMMARY_AGE), spawners(model, year)
        yield line(
            1, year, era(year), 1, *totals, model.recruits(year), *["_"] * model.sexes, *cells
        )
    yield ""


def _index(model, old):
    yield "INDEX_2"
    if old:
        yield "Fleet Yr Seas Obs Exp SE Dev Like Supr_Per"
    else:
        yield from ("NOTE: a note before the header", "Fleet Fleet_name Yr Obs Exp SE Dev Like Use")
    for year in range(FIRST + 1, LAST + 1):
        expected, error = model.biomass(model.numbers[year]), SURVEY_ERRORS.get(year)
        start = ("3_Survey", year, 1) if old else (3, "Survey", year)
        if error is not None and year <= LAST - model.peel:
            observed = model.truth.biomass(model.truth.numbers[year]) * math.exp(error)
            error += math.log(model.truth.biomass(model.truth.numbers[year]) / expected)
            yield line(*start, observed, expected, 0.2, error, 0, *[1] * (1 - old))
        else:
            yield line(*start, 1, expected, 1, *["_ _ -1"] * (1 - old))
    yield ""


def _selex(model, old):
    yield from ("AGE_SELEX", "Asel_is_age_selectivity_alone")
    names = (
        "factor fleet year seas gender morph label"
        if old
        else "Factor Fleet Yr Seas Sex Morph Label"
    )
    yield line(names, *AGES)

    def row(factor, fleet, year, sex, at_age):
        return line(
            factor, fleet, year, 1, sex + 1, sex + 1, "x", *(float(at_age(a)) for a in AGES)
        )

    for year in (BENCHMARK, *model.years):
        yield row("Fecund", "NA", year, 0, model.fecundity)
        for sex, g in ((sex, g) for sex in range(model.sexes) for g in range(len(FLEETS))):
            curve = [model.selectivity(year, g, sex, age) for age in AGES]
            yield row("Asel", g + 1, year, sex, lambda age: 1)
            yield row("Asel2", g + 1, year, sex, curve.__getitem__)
            if g in FISHERIES and not old:
                yield row("F", g + 1, year, sex, [model.f(year)[g] * s for s in curve].__getitem__)
            weights = [model.caught_weight(g, sex, age) for age in AGES]
            yield row("bodywt", g + 1, year, sex, weights.__getitem__)
    year = LAST + bool(model.forecast_years)
    for sex, g in ((sex, g) for sex in range(model.sexes) for g in FISHERIES):
        curves = {
            "sel_nums": [model.selectivity(year, g, sex, age) for age in AGES],
            "dead_nums": [model.deadly(year, g, sex, age) for age in AGES],
            "dead*wt": [model.deadly(year, g, sex, a) * model.dead_weight(g, sex, a) for a in AGES],
        }
        yield from (row(name, g + 1, year, sex, each.__getitem__) for name, each in curves.items())
    yield ""


def _by_age_and_year(model, old, name, years, value):
    yield name
    yield line(f"Area {'Gender SubMorph' if old else 'Sex Platoon'} Morph Yr Beg/Mid Era", *AGES)
    for sex, year in ((sex, year) for sex in range(model.sexes) for year in years):
        start = (1, sex + 1, 1, sex + 1, year)
        yield line(*start, "B", era(year), *(float(value(year, sex, age)) for age in AGES))
        if name != "Natural_Mortality":
            yield line(*start, "M", era(year), *[0] * len(AGES))
    yield ""


def _biology(model, old):
    yield from ("BIOLOGY 2 6 5 1", "Bin Low Wt_len_F Mat_len Fecundity")
    for age, length in enumerate(LENGTHS):
        weight = float(model.weight(0, age))
        yield line(age + 1, length, weight, 1, 3e-9 * length**4 if model.eggs else weight)
    yield ""
    yield from (
        ["Biology_at_age_in_endyr_with_CV=f(LAA)"] if old else ["Biology_at_age_in_endyr", "x"]
    )
    yield f"Seas {'Gender Age' if old else 'Sex int_Age'} M Len_Beg Wt_Beg Len_Mat Age_Mat SD_Beg"
    for sex, age in model.cells():
        figures = model.m(LAST, sex), LENGTHS[age], float(model.weight(sex, age))
        yield line(
            1, sex + 1, age, *figures, MATURE_BY_LENGTH[age], MATURE_BY_AGE[age], 2 + age / 2
        )
    yield ""


def _spr(model, old):
    yield "SPR_series_uses_R0= 1000" if old else " SPR_SERIES report:17"
    yield from ("#NOTE: a note", f"{'Year' if old else 'Yr'} SSBzero SPR SPR_report")
    yield from (line(year, 1, model.spr(year), "_") for year in model.years)
    yield ""


def _length_selex(model, old):
    yield from ("LEN_SELEX", "Lsel_is_length_selectivity")
    yield line("Factor Fleet", "year gender label" if old else "Yr Sex Label", *LENGTHS)
    for sex in range(model.sexes):
        curve = [length_selectivity(sex, length) for length in LENGTHS]
        for year, scale in ((BENCHMARK, 0.1), (FIRST, 0.5), (2015, 1), (LAST + 1, 0.2)):
            yield line("Lsel 1", year, sex + 1, "x", *(scale * each for each in curve))
        yield line("Lsel 3", FIRST, sex + 1, "x", *[1] * len(LENGTHS))
        kept = [int(age > 2 or not model.survives) for age in AGES]
        yield line("Ret 1", FIRST, sex + 1, "x", *kept)
    yield ""


def report(model=None, old=False, samples=None):
    model = model or Model()
    samples = samples_of(model) if samples is None else samples
    numbers = model.numbers
    blocks = [_opening(model, old), _parameters(model, old), _derived(model, old)]
    blocks += [_time_series(model), _index(model, old), _selex(model, old)]
    tables = {"NUMBERS_AT_AGE": (numbers, lambda year, s, a: numbers[year][s][a])}
    if not old:
        tables["BIOMASS_AT_AGE"] = numbers, lambda y, s, a: numbers[y][s][a] * model.weight(s, a)
        tables["Natural_Mortality"] = (BENCHMARK, *numbers), lambda year, s, a: model.m(year, s)
    blocks += [_by_age_and_year(model, old, name, *table) for name, table in tables.items()]
    blocks += [_biology(model, old), _spr(model, old), _length_selex(model, old)]
    blocks.append(fit_blocks(samples, old))
    return "\n".join(text for block in blocks for text in block) + "\nSELEX_database\n"


def changed(old, new, text=None):
    """A text, or else the usual report, with a pattern replaced."""
    result, count = re.subn(old, new, text or report(), flags=re.M)
    assert count
    return result


def with_second(column, text=None):
    """Each row of the time series again, in a second area or season."""
    row = r"^1 (\d{4} [A-Z]{4}) 1 (.*)$"
    return changed(row, r"\g<0>\n" + {"area": r"2 \1 1 \2", "season": r"1 \1 2 \2"}[column], text)


def moved_back(text, years):
    """A report of the same stock, as if it had been fished that many years earlier."""
    return re.sub(r"(?<![\d.])20[012]\d(?![\d.])", lambda year: str(int(year[0]) - years), text)


def write_run(model=None, old=False, text=None, folder=".", estimator=None, tables=None, **config):
    """A Report.sso and its config, by default in Tier 3."""
    settings = {"method": "stock_synthesis", "report": "Report.sso"} | (estimator or {})
    config = {
        "assessment_year": LAST,
        "units": {"biomass": "t", "numbers": "thousands"},
        "harvest": {"rule": "tier3", "simulations": 20},
    } | config
    path = write_stock(tables, folder, estimator=settings, **config)
    Path(folder, "Report.sso").write_text(text or report(model, old), encoding="utf-8")
    return path


def write_with_compositions(model=None, old=False, samples=None, **options):
    """As `write_run`, with a CompReport.sso beside the report."""
    model = model or Model()
    samples = samples_of(model) if samples is None else samples
    path = write_run(text=report(model, old, samples), **options)
    Path(path).with_name("CompReport.sso").write_text(comp_report(samples, old), encoding="utf-8")
    return path


def write_finished(folder, model, old=False, edits=None):
    """Another run's report, in a folder of its own. `edits` has new texts by the old."""
    text = report(model, old)
    for before, after in (edits or {}).items():
        assert before in text
        text = text.replace(before, after)
    Path(folder).mkdir(parents=True, exist_ok=True)
    Path(folder, "Report.sso").write_text(text, encoding="utf-8")
