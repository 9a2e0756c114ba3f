"""The indices and compositions as numbers, the management measures, and the bycatch."""

from assess.report.elements import Number, Table
from assess.report.tables.paging import column_parts
from made_up import table
from report_runs import saved, surveyed
from shown import passage, places, shown
from support import RANDOM_EFFECTS, run, write_stock
from two_years import age_structured


def test_an_index_has_its_values_by_area():
    index = table("year,area,value,cv; 2016,West,91.25,0.1; 2018,West,80,0.15; 2018,East,0.5,0.3")
    estimator = RANDOM_EFFECTS | {"indices": {"longline": {"data": "index.csv"}}}
    assert shown(run({"index": index}, estimator=estimator), "index_longline").lines == [
        "Year | West Value | West CV | East Value | East CV",
        "2016 | 91.25 | 0.10 |  | ",
        "2018 | 80 | 0.15 | 0.5 | 0.30",
    ]


@saved
def aged():
    tables, config = age_structured()
    ages = table("year,sample_size,2,3,4+; 2012,50,1,3,16; 2020,37.5,2,5,13")
    config["estimator"]["surveys"]["survey"]["ages"] = {"data": "survey_ages.csv", "weight": 2}
    write_stock(tables | {"survey_ages": ages}, **config)


def test_a_composition_has_its_proportions_with_a_column_for_each_year():
    found = shown(aged(), "survey_age_compositions")
    assert found.header == ["Age", "2012", "2020"]
    assert found.rows == [
        ["Sample size", "100.0", "75.0"],
        *(
            [age, *places(3, a / 20, b / 20)]
            for age, a, b in (("2", 1, 2), ("3", 3, 5), ("4", 16, 13))
        ),
    ]
    assert "@tbl-survey-age-compositions" in passage(aged(), "data")


def test_a_later_page_has_no_subheading_for_samples_of_earlier_years():
    share = Number(0.5, 1)
    rows = [["Sexes combined"], ["2", share, ""], ["Females"], ["2", "", share]]
    parts = column_parts(Table("", ["Age", "1990", "1991"], rows), most=1)
    assert [part.rows for part in parts] == [
        [["Sexes combined"], ["2", share]],
        [["Females"], ["2", share]],
    ]


def test_the_measures_of_the_specifications_stand_beside_their_years_limits():
    limits = (
        "Year,ABC,Management Measures\n2018,450,A plan began\n,,Trawls were closed.\n2019,500,\n"
    )
    found = shown(
        surveyed({"specifications": limits + "2020,530,=Quotas\n"}), "management_measures"
    )
    assert found.lines == [
        "Year | Catch (t) | ABC (t) | OFL (t) | Measures",
        "2018 | 240 | 450 |  | A plan began. Trawls were closed.",
        "2020 | 136 | 530 | 710 | =Quotas",
    ]


def test_the_measures_of_areas_that_are_summed_are_joined():
    limits = table("year,area,abc,measures; 2019,West,400,One.; 2019,East,100,Two.")
    source = {"file": "specifications.csv", "sum_over": "area"}
    results = surveyed({"specifications": limits}, specifications=source)
    assert shown(results, "management_measures").rows == [["2019", "380", "500", "One. Two."]]


def test_the_measures_may_have_a_table_of_their_own():
    measures = "year,measures\n1990,Directed fishing ended.\n2019,One.\n2019,Two.\n"
    results = surveyed({"measures": measures}, management_measures="measures.csv")
    assert shown(results, "management_measures").rows == [
        ["1990", "", "", "", "", "Directed fishing ended."],
        ["2019", "380", "450", "500", "640", "One. Two."],
    ]


def test_bycatch_is_summed_by_species_and_year_and_hidden_where_it_is_of_few_vessels():
    fish = table("""year,species,catch (kg),vessels
        2019,Skates,12000,5; 2019,Skates,3000,4; 2020,Skates,800,2; 2020,Octopus,250,3
        2020,Total,1050,5""")
    crabs = table("year,Red king,Tanner; 2019,1200,40; 2020,0,7")
    wide = {"file": "crabs.csv", "across": "species", "unit": "number of crabs"}
    results = surveyed(
        {"fish": fish, "crabs": crabs}, bycatch={"groundfish": "fish.csv", "crabs": wide}
    )
    found = shown(results, "bycatch_groundfish")
    assert found.lines == ["Species | 2019 | 2020", "Octopus |  | 0.25", "Skates | 15 | conf."]
    assert found.caption == "Bycatch of groundfish (t)." and "fewer than three" in found.notes
    found = shown(results, "bycatch_crabs")
    assert found.rows == [["Red king", "1,200", "0"], ["Tanner", "40", "7"]]
    assert found.caption == "Bycatch of crabs (number of crabs)."
