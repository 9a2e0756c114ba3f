"""A chunk of R Markdown or Quarto: its options in either syntax, and what it would have shown."""

import re
from dataclasses import dataclass
from typing import Any

import yaml

from assess.report.old_chapter.r_markdown import values
from assess.report.old_chapter.r_markdown.values import Scope

_SILENT = re.compile(
    r"(\w+::)?(library|require|p_load|source|load|options|set\.seed|setwd|rm|theme_set|suppress\w+"
    r"|set_flextable_defaults|opts_\w+\$set|knit_hooks\$set|dir\.create|ggsave|write[._]csv)\("
)
_MAKES_TABLE = re.compile(r"\b(kable|kbl|flextable|regulartable|gt|xtable|pander|\w+_table)\(")
_MAKES_FIGURE = re.compile(r"\b(\w*plot\w*|hist|image|include_graphics)\(")


@dataclass
class Chunk:
    text: str  # as it was written
    engine: str
    code: str
    label: str
    options: dict[str, str]  # R code, by names such as fig.cap
    scope: Scope

    @classmethod
    def of(cls, text: str, header: str, body: str, scope: Scope) -> "Chunk":
        engine, rest = re.findall(r"(?s)\s*(\w*)[ ,]*(.*)", header)[0]
        unnamed, options = values.arguments(rest)
        lines = body.split("\n")
        count = next(
            (i for i, x in enumerate(lines) if not x.lstrip().startswith("#|")), len(lines)
        )
        options |= _piped("\n".join(re.sub(r"\s*#\| ?", "", x, count=1) for x in lines[:count]))
        options = {name.replace("-", "."): code for name, code in options.items()}
        label = options.get("label") or "".join(unnamed[:1])
        return cls(
            text, engine.lower(), "\n".join(lines[count:]), label.strip("\"'"), options, scope
        )

    def value(self, option: str, default: Any = None) -> Any:
        """None if only R could tell."""
        return self.scope.get(self.options[option]) if option in self.options else default

    @property
    def is_run(self) -> bool:
        return self.value("eval") is not False

    @property
    def is_hidden(self) -> bool:
        return self.value("include") is False or self.value("output") is False

    @property
    def statements(self) -> list[str]:
        """Those that may show something."""
        every = values.split(self.code, "\n;")
        return [each for each in every if not _is_silent(each)]

    @property
    def caption_code(self) -> str | None:
        stated = [self.options.get(name) for name in ("fig.cap", "tab.cap", "tbl.cap")]
        for function in ("set_caption", "kable", "kbl", "xtable", "pander"):
            for call in values.calls(self.code, function):
                unnamed, named = values.arguments(call)
                stated.append(named.get("caption"))
                stated += unnamed[-1:] if function == "set_caption" else []
        return next(filter(None, stated), None)

    @property
    def kind(self) -> str:
        """tbl, fig, or nothing if it cannot be told."""
        if self.label.startswith(("tbl-", "fig-")):
            return self.label[:3]
        if "fig.cap" in self.options:
            return "fig"
        if self.caption_code or _MAKES_TABLE.search(self.code):
            return "tbl"
        return "fig" if _MAKES_FIGURE.search(self.code) else ""

    @property
    def cited_as(self) -> str:
        """The label that bookdown, officedown or Quarto would give what it shows."""
        if self.label.startswith(("tbl-", "fig-")):
            return self.label
        word = "tab" if self.kind == "tbl" else "fig"
        name = self.value(f"{word}.id") or self.label
        return f"{word}:{name}" if name and self.caption_code else ""


def _is_silent(statement: str) -> bool:
    if branches := re.fullmatch(r"(?s)(?:if|for)\b[^{]*\{(.*)\}", statement):
        within = re.sub(r"\}\s*else[^{]*\{", "\n", branches[1])
        return all(map(_is_silent, values.split(within, "\n;")))
    return values.is_assignment(statement) or bool(_SILENT.match(statement))


def _piped(text: str) -> dict[str, str]:
    """Options after `#|` are YAML, or else written as in the header."""
    if re.match(r"\s*[\w.-]+\s*=", text):
        return values.arguments(text)[1]
    try:
        stated = yaml.load(re.sub(r"!expr\s+(.*)", _marked, text), yaml.BaseLoader)
    except yaml.YAMLError:  # as where a caption has a colon and no quotation marks
        stated = dict(re.findall(r"(?m)^([\w.-]+):\s*\"?(.*?)\"?\s*$", text))
    return {str(k): _as_code(v) for k, v in stated.items()} if isinstance(stated, dict) else {}


def _marked(found: re.Match[str]) -> str:
    code = re.sub(r"^(['\"])(.*)\1$", r"\2", found[1].strip())
    return "'!expr " + code.replace("'", "''") + "'"


def _as_code(value: Any) -> str:
    if isinstance(value, list):
        return f"c({', '.join(map(_as_code, value))})"
    text = str(value)
    if text.lower() in ("true", "false"):
        return text.upper()
    quoted = '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'
    return text.removeprefix("!expr ") if text.startswith("!expr ") else quoted
