"""The few R expressions whose values can be known with no R: constants, text pasted from them,
paths, and arithmetic on the assessment year."""

import ast
import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any, NamedTuple

STRING = r"\"(?:[^\"\\]|\\.)*\"|'(?:[^'\\]|\\.)*'"
NAME = r"[A-Za-z.][\w.]*"
_TOKEN = re.compile(rf"(?s){STRING}|#[^\n]*|[\d.]+L?(?![\w.])|(?:{NAME}:::?)?{NAME}(?:\${NAME})*|.")
_ASSIGNMENT = re.compile(rf"(?s)({NAME})\s*(?:<<?-|=(?!=))\s*(.*)")
_YEARS = ("year", "params$year", "assessment_year", "params$assessment_year")
_TRUTHS = {"TRUE": True, "T": True, "FALSE": False, "F": False, "NULL": None}
_MOST_YEARS = 200
_ESCAPED = {"n": "\n", "t": " "}
YEAR_MARK = re.compile("\ue008([+-]\\d+)\ue009")  # stands for a year inside text


class Unknown(Exception):
    """Only R could tell."""


class Year(NamedTuple):
    ahead: int  # of the assessment year

    def __str__(self) -> str:
        return f"\ue008{self.ahead:+d}\ue009"


def split(code: str, separators: str) -> list[str]:
    """At those that are outside any bracket or string, and less any comments."""
    pieces, depth = [""], 0
    for token in _TOKEN.findall(code):
        depth += (token in ("(", "[", "{")) - (token in (")", "]", "}"))
        goes_on = token == "\n" and pieces[-1].rstrip().endswith(tuple("%>+-,=~*/|&"))
        if len(token) == 1 and token in separators and depth <= 0 and not goes_on:
            pieces.append("")
        elif not token.startswith("#"):
            pieces[-1] += token
    return [piece.strip() for piece in pieces if piece.strip()]


def arguments(code: str) -> tuple[list[str], dict[str, str]]:
    """The code of those that have no name, and of those that have one."""
    pieces = [(re.fullmatch(r"(?s)([\w.-]+)\s*=(?!=)\s*(.*)", p), p) for p in split(code, ",")]
    return [p for named, p in pieces if not named], {n[1]: n[2] for n, _ in pieces if n}


def calls(code: str, function: str) -> Iterator[str]:
    """The code between the brackets of each call of a function."""
    tokens = [token for token in _TOKEN.findall(code) if not token.startswith("#")]
    for start, token in enumerate(tokens):
        if token.rpartition(":")[2] == function and tokens[start + 1 : start + 2] == ["("]:
            depth = 0
            for end in range(start + 1, len(tokens)):
                depth += (tokens[end] == "(") - (tokens[end] == ")")
                if not depth:
                    yield "".join(tokens[start + 2 : end])
                    break


def is_assignment(statement: str) -> bool:
    return bool(
        re.match(rf"(?s){NAME}(?:[$\[(][^=<\n]*)?\s*(<<?-|=(?!=))|.*->\s*{NAME}$", statement)
    )


@dataclass
class Scope:
    """The variables that are known so far."""

    known: dict[str, Any] = field(default_factory=lambda: dict.fromkeys(_YEARS, Year(0)))
    year: int | None = None  # as the old chapter states it
    steady: set[str] = field(default_factory=set)  # those that come from `params` alone
    _has_set: set[str] = field(default_factory=set)

    def set_parameter(self, name: str, value: Any) -> None:
        name = f"params${name}"
        if name not in _YEARS:
            self.known[name] = value
            self.steady.add(name)
        elif re.fullmatch(r"\d{4}", str(value)):
            self.year = int(value)

    def run(self, code: str) -> None:
        """A variable that is set in a branch or a loop becomes unknown."""
        for statement in split(code, "\n;"):
            if found := _ASSIGNMENT.fullmatch(statement):
                self._assign(found[1], found[2])
                continue
            bare = re.sub(STRING, "", statement)
            is_branching = re.match(r"(if|for|while|else)\b|\{", bare)
            forms = rf"({NAME})\s*(?:<<?-|=(?!=)|\bin\b)" if is_branching else rf"->\s*({NAME})"
            for name in re.findall(forms, bare):
                self.known.pop(name, None)

    def _assign(self, name: str, code: str) -> None:
        value, is_steady = self.get(code), self.is_steady(code)
        is_first = name not in self._has_set
        self._has_set.add(name)
        if name in _YEARS and not isinstance(value, Year):
            is_a_year = type(value) is int and 1000 <= value <= 9999
            if is_first and is_a_year and self.year is None:
                self.year = value
            # Any other constant may be a fixed year, which must not move on with the assessment.
            is_this_year = value == self.year if value is not None else is_first
            value = Year(0) if is_this_year else None
        self.known.pop(name, None)
        self.steady.discard(name)
        if value is not None:
            self.known[name] = value
            self.steady |= {name} if is_steady else set()

    def is_steady(self, code: str) -> bool:
        """Whether it depends only on `params` and the year, and not on last year's results."""
        tokens = [token for token in _TOKEN.findall(code) if token.strip()]
        names = [
            token
            for token, after in zip(tokens, [*tokens[1:], ""], strict=False)
            if re.match("[A-Za-z]", token) and after not in ("(", "=") and token not in _TRUTHS
        ]
        return bool(names) and all(
            name in self.steady or isinstance(self.known.get(name), Year) for name in names
        )

    def get(self, code: str, otherwise: Any = None) -> Any:
        try:
            return self._value(code.strip())
        except (Unknown, SyntaxError, TypeError, ValueError, RecursionError):
            return otherwise

    def paths(self, code: str) -> list[str] | None:
        """In a path, the year is that of the old chapter."""
        value = self.get(code)
        paths = value if isinstance(value, list) else [value]
        if not all(isinstance(each, str) for each in paths):
            return None
        if self.year is None:
            return None if any(map(YEAR_MARK.search, paths)) else paths
        year = self.year
        return [YEAR_MARK.sub(lambda found: str(year + int(found[1])), each) for each in paths]

    def _value(self, code: str) -> Any:
        if re.match(r"if\s*\(", code):
            code = re.sub(r"^if\s*", "if", code)
            condition = next(calls(code, "if"), "")
            chosen, _, other = code[len(condition) + 4 :].partition(" else ")
            branch = chosen if self._truth(self._value(condition.strip())) else other
            return self._value(branch.strip()) if branch.strip() else []
        leaves: list[str] = []

        def leaf(found: re.Match[str]) -> str:
            if len(found[0]) == 1 and not found[0].isalnum():
                return {"\n": " ", "!": "~"}.get(found[0], found[0])
            leaves.append(found[0])
            return f"_{len(leaves) - 1}"

        # R's calls, sums and comparisons are Python's too, once its names and constants are.
        python = _TOKEN.sub(leaf, code).replace("~=", "!=")
        return self._of(ast.parse(python.strip(), mode="eval").body, leaves)

    def _of(self, tree: ast.expr, leaves: list[str]) -> Any:
        match tree:
            case ast.Name(name):
                return self._leaf(leaves[int(name[1:])])
            case ast.UnaryOp(ast.Invert(), operand):
                return not self._truth(self._of(operand, leaves))
            case ast.BinOp(left, ast.Add() | ast.Sub() as sign, right):
                return _sum(
                    self._of(left, leaves), self._of(right, leaves), isinstance(sign, ast.Add)
                )
            case ast.Compare(left, [ast.Eq() | ast.NotEq() as sign], [right]):
                sides = [self._of(left, leaves), self._of(right, leaves)]
                if not any(isinstance(side, Year) for side in sides):
                    return (str(sides[0]) == str(sides[1])) == isinstance(sign, ast.Eq)
            case ast.Call(ast.Name(name), given, named):
                options = {leaves[int(str(k.arg)[1:])]: self._of(k.value, leaves) for k in named}
                function = leaves[int(name[1:])].rpartition(":")[2]
                return _called(function, [self._of(each, leaves) for each in given], options)
        raise Unknown

    def _leaf(self, token: str) -> Any:
        if token[0] in "\"'":
            return re.sub(r"(?s)\\(.)", lambda found: _ESCAPED.get(found[1], found[1]), token[1:-1])
        if re.fullmatch(r"\d+L?", token):
            return int(token.rstrip("L"))
        if token in _TRUTHS or token in self.known:
            return (_TRUTHS | self.known)[token]
        raise Unknown

    @staticmethod
    def _truth(value: Any) -> bool:
        if not isinstance(value, bool):
            raise Unknown
        return value


def _sum(left: Any, right: Any, is_added: bool) -> Year:
    if is_added and type(left) is int:
        left, right = right, left
    if not isinstance(left, Year) or type(right) is not int:
        raise Unknown
    if right > _MOST_YEARS:  # as in year - 1977, which is a count
        raise Unknown
    return Year(left.ahead + (right if is_added else -right))


def _called(function: str, given: list[Any], options: dict[str, Any]) -> Any:
    separators = {"paste0": "", "paste": options.pop("sep", " "), "file.path": "/", "here": "/"}
    if options or any(isinstance(each, bool | list) or each is None for each in given):
        raise Unknown
    if function == "c":
        return given
    if function in separators:
        return str(separators[function]).join(map(str, given))
    (value,) = given
    if function in ("as.numeric", "as.integer", "as.character", "I"):
        return value
    if function in ("str_to_title", "toTitleCase") and isinstance(value, str):
        return value.title()
    raise Unknown
