"""Releases 1 and 2 saved each warning as one sentence. This takes it apart for a reader."""

import re
from pathlib import PurePosixPath

from assess.core.words import capitalized, uncapitalized
from assess.estimators.stock_synthesis.labels import in_words
from assess.report.words import plain_words
from assess.results.results import Results

_REMEDY = re.compile(
    r"(?:Add|Check|Correct|Give|If|Lower|Raise|Refresh|Remove|Say|See|Set|State|To|"
    r"Use|Write|The same holds) ",
    re.I,
)
# By a word in the key of a file's record. The first that it holds is taken.
_FILES = {
    "report": "the Stock Synthesis run",
    "specifications": "the table of past limits",
    "last_assessment": "the last summary",
    "removals": "the table of other removals",
    "index": "the index data",
    "catch": "the catch data",
    "survey": "the survey data",
    "split": "the survey data",
    "_age": "the data at age",
    "_length": "the length data",
    "": "the data",
}
_KEYS = {
    "catch_as_of": "the date of the catch query",
    "full_year_catch": "the full year's catch",
    "last_year_class": "the last year class",
    "start_year": "the first year",
    "areas": "the areas",
    "abc_spr": "the settings of the ABC",
    "ofl_spr": "the OFL",
    "se": "SE",
    "first_age": "the first age",
    "combine": "the config",
    "where": "the config",
    "where_not": "the config",
    "natural_mortality": "the table of natural mortality",
}
_OTHER_FILE = r"[\w./\\-]+\.(?:csv|tsv|txt|xlsx?|ya?ml|sso|ss|dat)\b"
_LINE = r"(?:, sheet '[^']*')?(?:, (?:lines?|rows?) \d+)?"


def reworded(results: Results, warning: str) -> str:
    finding, *later = re.split(r"(?<=[.?]) (?=[A-Z`])", warning)
    kept = [finding]
    for sentence in later:
        statement = sentence.partition("; ")[0]
        if not (_REMEDY.match(statement) or "`" in statement or statement.endswith("?")):
            kept.append(statement.rstrip(".") + ".")
    words = re.sub(r"`([^`]+)`", _key_in_words, _without_files(results, " ".join(kept)))
    if "report" in results.inputs:
        for row in results.details.get("parameters", []):
            label = re.escape(row["parameter"])
            words = re.sub(rf"(?<!\S){label}(?!\w)(,?)", _parameter_in_words, words)
    return capitalized(plain_words(words).replace(". the ", ". The "))


def _parameter_in_words(found: re.Match[str]) -> str:
    """Its words hold commas, so a semicolon parts it from the next."""
    return uncapitalized(in_words(found[0].rstrip(","))) + (";" if found[1] else "")


def _key_in_words(found: re.Match[str]) -> str:
    key = found[1].rpartition(".")[2]
    return _KEYS.get(key, key.replace("_", " "))


def _without_files(results: Results, words: str) -> str:
    words = re.sub(r" \+ \d+ more files", "", words)
    for key, record in sorted(results.inputs.items(), key=lambda item: -len(item[1].file)):
        subject = next(title for word, title in _FILES.items() if word in key)
        name = re.escape(PurePosixPath(record.file).name)
        words = re.sub(rf"(?<!\S)(?:\S*/)?{name}{_LINE}", subject, words)
    words = re.sub(_OTHER_FILE + _LINE, "the data", words)
    words = re.sub(r"(?:^|(?<=: ))(the [\w ]+?)(?: \+ the [\w ]+)*: ", r"in \1, ", words)
    return re.sub(r"\b(in the [^,]+, )left ", r"\1we left ", words)
