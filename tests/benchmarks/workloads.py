"""Writes the stocks and tables that the benchmark times, in the current folder."""

import runpy
import shutil
import sys
from pathlib import Path

import numpy as np
import yaml
from timing import ASSESS, measure


def write(folder, config, **tables):
    Path(folder).mkdir(parents=True, exist_ok=True)
    Path(folder, "stock.yaml").write_text(yaml.safe_dump({"name": "Simulated"} | config))
    for name, lines in tables.items():
        with Path(folder, f"{name}.csv").open("w") as file:
            file.writelines(f"{line}\n" for line in lines)


def write_million():
    def records():
        rng = np.random.default_rng(1)
        yield (
            "year,week_end_date,fmp_subarea,reporting_area_code,"
            "species_group_code,fmp_gear,retained_or_discarded,weight_posted"
        )
        for _ in range(100):
            for n, weight in zip(
                rng.integers(0, 10**6, 10**4).tolist(), rng.lognormal(-3, 1, 10**4), strict=True
            ):
                year, area = 1995 + n % 29, ("AI,541", "BS,517", "BS,521")[n % 3]
                date, gear = f"{year}-{n % 11 + 1:02}-{n % 23 + 1:02}", "TRW" if n % 5 else "HAL"
                yield f"{year},{date},{area},326,{gear},{'RD'[n % 2]},{weight:.8f}"

    harvest = {"rule": "tier6", "years": [1995, 2005]}
    write(
        "million",
        {"assessment_year": 2023, "catch": "catch.csv", "harvest": harvest},
        catch=records(),
    )


def write_single_fish():
    """They are the ages of the example's fishery, in place of its table."""

    def records():
        rng = np.random.default_rng(1)
        yield "year,haul_join,sex,age,length_mm"
        for year, _, *counts in np.loadtxt(table, delimiter=",", skiprows=1, dtype=int):
            shares = np.array(counts) / sum(counts)
            for fish, age in enumerate(rng.choice(len(counts), 10**6 // 7 + 1, p=shares) + 2):
                haul, length = year * 10**4 + fish % 4000, age * 25 + fish % 40
                yield f"{year},{haul},{'FM'[fish % 2]},{age},{length}"

    measure([ASSESS, "new", "example", "--method", "age_structured"])
    table, config = "inputs/example/fishery_ages.csv", Path("configs/example.yaml").read_text()
    config = yaml.safe_load(config)
    sizes = {"rule": "sqrt_fish_times_hauls", "largest": 100}
    config["estimator"]["fishery"]["ages"] = {"export": "fish.csv", "sample_sizes": sizes}
    write("fish", config, fish=records())
    shutil.rmtree("configs")


def write_bridge():
    """From the perch as it stood in 2021, through four data sets and a new prior for M."""
    config = yaml.safe_load(Path("gulf_perch/stock.yaml").read_text())
    shutil.copytree("gulf_perch", "bridged")
    ages = Path("bridged/survey_ages.csv").read_text().splitlines()
    write("bridged", config | {"assessment_year": 2021}, survey_ages=ages[:-1])
    measure([ASSESS, "run", "bridged", "--no-report", "--out", "accepted"])
    config["estimator"]["natural_mortality"]["prior"]["median"] = 0.07
    write("bridged", config, survey_ages=ages)


def write_saved_run():
    """The perch with its chapter and ten peels. The SARA form's fixed fields are made up."""
    fixed = runpy.run_path(str(Path(__file__).parents[1] / "sara_form.py"))["MADE_UP"]
    config = yaml.safe_load(Path("gulf_perch/stock.yaml").read_text())
    shutil.copytree("gulf_perch", "to_hand_in")
    write("to_hand_in", config | {"report": {"sara": fixed}})
    measure([ASSESS, "retro", "to_hand_in", "--out", "handed_in/retro"])
    measure([ASSESS, "run", "to_hand_in", "--out", "handed_in"])


def write_wide():
    amounts = np.random.default_rng(1).lognormal(3, 1, (30, 1500)).round(2)
    lines = [",".join(["year", *(f"Area {number}" for number in range(1500))])]
    lines += [",".join(map(str, [1994 + i, *row])) for i, row in enumerate(amounts.tolist())]
    catch, harvest = (
        {"file": "catch.csv", "across": "area"},
        {"rule": "tier6", "years": [1995, 2005]},
    )
    write("wide", {"assessment_year": 2023, "catch": catch, "harvest": harvest}, catch=lines)


def write_random_effects(folder, strata, years):
    """Areas of three strata, each with its own process error and catchability."""
    rng = np.random.default_rng(1)
    biomass = 5000 * np.exp(rng.normal(0, 0.15, (strata, years)).cumsum(axis=1))
    survey, index = ["year,stratum,biomass,cv"], ["year,area,value,cv"]
    for s, t in np.ndindex(strata, years):
        if t % 2 == 0:
            survey.append(f"{2024 - years + t},S{s},{biomass[s, t] * rng.lognormal(0, 0.2)},0.2")
        if s % 3 == 0:
            value = biomass[s : s + 3, t].sum() * rng.lognormal(0, 0.15)
            index.append(f"{2024 - years + t},A{s},{value},0.15")
    indices = {"longline": {"data": "index.csv", "catchability": "by_area"}}
    config = {
        "assessment_year": 2023,
        "areas": {f"A{s}": [f"S{s + i}" for i in range(3)] for s in range(0, strata, 3)},
        "estimator": {"method": "random_effects", "survey": "survey.csv", "indices": indices},
        "harvest": {"rule": "tier5", "natural_mortality": 0.03},
    }
    write(folder, config, survey=survey, index=index)


def integrate_recruitment(path):
    config = yaml.safe_load(path.read_text())
    config["estimator"]["recruitment"] |= {"integrate": True, "sigma": {"estimate": True}}
    config["estimator"]["information"] = "expected"
    path.write_text(yaml.safe_dump(config))


def noisy_stock(**sizes):
    sys.path.append(str(Path(__file__).resolve().parents[1]))
    from noisy_stock import NoisyStock

    return NoisyStock(sample_size=200, **sizes)


def write_state_space(folder, years):
    stock = noisy_stock(year_count=years, oldest=6, numbers_sigma=0.3)
    stock.write({"initial_ages": "free"}, folder=folder)


def write_age_structured(folder, years=40, ages=8, pairs=1):
    """Each pair of a fishery and a survey has its own selectivities and catchability."""
    stock = noisy_stock(year_count=years, oldest=ages, m=2.4 / ages)
    own, (_, *catches) = stock.estimator(), stock.tables["catch"]
    catch = [(y, f"gear{i}", total / pairs) for y, total, _ in catches for i in range(pairs)]
    changes = {
        "recruitment": {"sigma": stock.sigma},
        "fishery": None,
        "fisheries": {f"gear{i}": {"ages": own["fishery"]["ages"]} for i in range(pairs)},
        "surveys": {f"survey{i}": own["surveys"]["survey"] for i in range(pairs)},
    }
    tables = {"catch": [("year", "gear", "catch"), *catch]}
    stock.write(changes, tables, folder, harvest={"rule": "tier3"})
