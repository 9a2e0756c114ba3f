"""`--install-completion`, which must not change PowerShell's security settings.

Typer's own installer would set the user's execution policy to Unrestricted.
"""

import sys
from typing import Any

import typer.completion
from typer.core import TyperGroup

from assess.core.errors import AssessError


class Group(TyperGroup):
    def get_params(self, ctx: Any) -> Any:
        parameters = super().get_params(ctx)
        for each in parameters:
            if each.name == "install_completion":
                each.callback = _install
        return parameters


def _install(ctx: Any, parameter: Any, is_wanted: bool) -> None:
    if not is_wanted or ctx.resilient_parsing:
        return
    shell = _current_shell()
    if shell in ("bash", "zsh", "fish"):
        typer.completion.install_callback(ctx, parameter, shell)
    elif shell in ("powershell", "pwsh"):
        print(
            "Nothing was installed. To use completion in this window, paste the script below into "
            "it. To use it in every window, add the script to the file that $PROFILE names. "
            "PowerShell runs that file only if your execution policy allows scripts.\n",
            file=sys.stderr,
            flush=True,
        )
        typer.completion.show_callback(ctx, parameter, shell)
    else:
        raise AssessError(
            f"Completion is not available in {shell or 'this shell'}. "
            "It is available in bash, zsh, fish and PowerShell."
        )


def _current_shell() -> str | None:
    import shellingham  # type: ignore[import-untyped]

    try:
        return str(shellingham.detect_shell()[0])
    except shellingham.ShellDetectionFailure:
        return None
