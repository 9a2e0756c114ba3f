"""Made-up chapters of last year's, and a small stock to build them with."""

import io
import zipfile
from pathlib import Path

import docx
import yaml
from docx.oxml import parse_xml
from docx.oxml.ns import nsdecls
from PIL import Image

from assess.report.old_chapter.convert import converted
from assess.results.storage.folder import write_new_files
from support import write_stock

# The stock's own OFL is the mean catch, 1,500 t, and its ABC is 1,125 t, for 2019 and 2020.
LAST_SUMMARY = [
    ["", "As estimated or specified last year for:", "", "As recommended this year for:", ""],
    ["Quantity", "2017", "2018", "2018*", "2019"],
    ["Tier", "6", "6", "6", "6"],
    ["OFL (t)", "1,700", "1,750", "1,800", "1,840"],
    ["maxABC (t)", "1,275", "1,313", "1,350", "1,380"],
    ["ABC (t)", "1,275", "1,313", "1,350", "1,380"],
    ["Status", "2015", "2016", "2016", "2017"],
    ["Overfishing", "No", "n/a", "No", "n/a"],
]


def stock(report, **keys):
    return write_stock(
        {"catch": "year,catch\n2016,500\n2017,2500\n"},
        estimator=None,
        catch="catch.csv",
        harvest={"rule": "tier6", "years": [2016, 2017]},
        report=report,
        **keys,
    )


def stock_with(text, **keys):
    Path("chapter.md").write_text(text, encoding="utf-8")
    return stock({"chapter": "chapter.md"}, **keys)


def imported(file, folder="new"):
    """The conversion, its text, and a stock whose config has the lines that it printed."""
    done = converted(Path(file))
    write_new_files(Path(folder), done.files)
    keys = yaml.safe_load(done.config_lines(Path(folder)))
    return done, done.files["chapter.md"].decode(), stock(**keys)


def printed(folder="out"):
    return [p.text for p in docx.Document(f"{folder}/report.docx").paragraphs]


def pipe_table(rows):
    lines = [f"| {' | '.join(row)} |" for row in rows]
    return "\n".join([lines[0], "|---" * len(rows[0]) + "|", *lines[1:]]) + "\n"


def picture(form="PNG", shade=0):
    file = io.BytesIO()
    Image.new("RGB", (40, 20), (shade, 0, 0)).save(file, form)
    return file


def add_table(within, rows):
    table = within.add_table(len(rows), len(rows[0]))
    for row, texts in zip(table.rows, rows, strict=True):
        for cell, text in zip(row.cells, texts, strict=True):
            cell.text = text
    return table


def add_picture(paragraph, description="", form="PNG", shade=0):
    shape = paragraph.add_run().add_picture(picture(form, shade))
    shape._inline.docPr.set("descr", description)


def add_xml(parent, xml):
    namespaces = nsdecls("w") + ' xmlns:v="urn:schemas-microsoft-com:vml"'
    parent.append(parse_xml(xml.replace(">", f" {namespaces}>", 1)))


def save_with_metafiles(document, file):
    """python-docx takes no EMF, so each GIF is made into one afterward."""
    document.save(whole := io.BytesIO())
    with zipfile.ZipFile(whole) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            content = old.read(name)
            if name.endswith(".gif"):
                content = b"\x01\0\0\0" + bytes(36) + b" EMF" + content
            elif name.endswith((".rels", "Types].xml")):
                content = content.replace(b"image/gif", b"image/x-emf").replace(b"gif", b"emf")
            new.writestr(name.replace(".gif", ".emf"), content)
