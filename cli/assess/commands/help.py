"""Each command's help: its arguments in the user's terms, and examples."""

from typing import Any

from typer.core import TyperCommand

# By command, as it is typed after `assess`.
EXAMPLES = {
    "run": ["bsai_shortraker", "--all --changed"],
    "list": [""],
    "check": ["bsai_shortraker"],
    "new": ["skates --method tier6", "my_rockfish --from bsai_shortraker"],
    "schema": ["> schema.json"],
    "report": ["outputs/bsai_shortraker --svg", "outputs/bsai_shortraker --also pdf,slides"],
    "outline": ["bsai_shortraker --out chapter.md"],
    "names": ["outputs/bsai_shortraker"],
    "compare": [
        "bsai_shortraker",
        "age_structured_example --leave-out",
        "my_stock --since accepted/2024",
    ],
    "retro": ["bsai_shortraker --peels 5"],
    "profile": ["age_structured_example M --values 0.1,0.15,0.2"],
    "jitter": ["age_structured_example --starts 10"],
    "mcmc": ["bsai_shortraker"],
    "simulate": ["bsai_shortraker --replicates 50"],
    "growth": ["specimens.csv --lengths lengths.csv --ages 3,40"],
    "diff": ["accepted/skates outputs/skates --threshold 5"],
    "roll": ["outputs/bsai_shortraker"],
    "import admb-re": ["re.dat --out my_stock"],
    "import rockfish": ["nork.dat --control northern.ctl --out northern"],
    "import flatfish": ["mod.ctl --data yfs.dat --out yellowfin"],
    "import amak": ["amak.dat --program atka-2022 --units t --out atka"],
    "import spm": ["spm.dat --units t --out projection"],
    "import ss3": ["Report.sso --rule tier3"],
    "import chapter": ["last_year.docx --out inputs/skates"],
}


class Command(TyperCommand):
    def collect_usage_pieces(self, ctx: Any) -> list[str]:
        arguments = [each for each in self.params if _is_argument(each)]
        needed = [_form(each) for each in self.params if each.required and each not in arguments]
        shown = [_form(each) if each.required else f"[{_form(each)}]" for each in arguments]
        return [*shown, *needed, "[OPTIONS]"]

    def format_options(self, ctx: Any, formatter: Any) -> None:
        for title, wanted in (("Arguments", True), ("Options", False)):
            own = [each for each in self.get_params(ctx) if _is_argument(each) == wanted]
            if own:
                with formatter.section(title):
                    formatter.write_dl([(_form(each), _meaning(each)) for each in own])

    def format_epilog(self, ctx: Any, formatter: Any) -> None:
        examples = EXAMPLES[ctx.command_path.partition(" ")[2]]
        with formatter.section("Examples" if len(examples) > 1 else "Example"):
            for arguments in examples:
                formatter.write(f"  {ctx.command_path} {arguments}".rstrip() + "\n")


def _is_argument(parameter: Any) -> bool:
    return bool(parameter.param_type_name == "argument")


def _form(parameter: Any) -> str:
    if _is_argument(parameter):
        return str(parameter.metavar)
    flags = ", ".join(sorted(parameter.opts, key=len))
    return flags if parameter.is_flag else f"{flags} {parameter.metavar}"


def _meaning(parameter: Any) -> str:
    default = parameter.default
    is_shown = default and not parameter.required and not getattr(parameter, "is_flag", False)
    return f"{parameter.help} Default: {default}." if is_shown else str(parameter.help)
