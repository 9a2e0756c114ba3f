"""A table's account in words, for the terminal and the diagnostics alike."""

from assess.core.units import readable
from assess.inputs.ledger import UNEXPLAINED
from assess.inputs.record import Account, LeftOut, Tally


def count_of(tally: Tally, account: Account) -> str:
    noun = "value" if account["is_wide"] else "row"
    return f"{tally['rows']:,} {noun}{'' if tally['rows'] == 1 else 's'}"


def amounts_of(tally: Tally, account: Account) -> str:
    """As in `catch 1,204 t`. It is empty for a table whose numbers do not add."""
    return ", ".join(
        f"{name.replace('_', ' ')} {readable(amount)} {account['units'].get(name, '')}".strip()
        for name, amount in tally["amounts"].items()
    )


def reason_of(rows: LeftOut) -> str:
    return rows["reason"] + (f", in {rows['years']}" if rows["years"] else "")


def unexplained_in(account: Account) -> list[str]:
    """The rows and columns that were left out with no reason."""
    rows = [
        count_of(each, account) + (f" of {each['years']}" if each["years"] else "")
        for each in account["rows_left_out"]
        if each["reason"] == UNEXPLAINED
    ]
    return rows + [f"'{name}'" for name in account["columns_left_out"].get(UNEXPLAINED, [])]


def totals_of(account: Account) -> list[tuple[str, Tally]]:
    """What was read and what was used, each with its label."""
    if account["rows_left_out"]:
        return [("Read", account["read"]), ("Used", account["used"])]
    return [("Read and used", account["read"])]


def lines_of(account: Account) -> list[tuple[str, str]]:
    """Pairs of a label and its text."""

    def worded(tally: Tally, reason: str = "") -> str:
        amounts = amounts_of(tally, account)
        parts = (count_of(tally, account), reason, amounts and f"({amounts})")
        return " ".join(filter(None, parts))

    lines = [(label, worded(tally)) for label, tally in totals_of(account)]
    lines += [("Left out", worded(rows, reason_of(rows))) for rows in account["rows_left_out"]]
    for reason, headings in account["columns_left_out"].items():
        lines.append((f"Columns left out, {reason}", ", ".join(headings)))
    return lines
