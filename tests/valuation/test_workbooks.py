"""The workbooks to fill in give the figures of the same plan in YAML and CSV."""

import csv
from io import BytesIO
from pathlib import Path

import pytest
import yaml
from openpyxl import load_workbook

from ledger.core.glossary import TERMS
from nenkin import Source
from nenkin.files.parsing.fields import shape_of
from nenkin.files.valuation.basis import OWN_WORDS
from nenkin.files.valuation.basis_fields import StatedBasis, StatedSection
from nenkin.files.valuation.census_headings import SHAPE
from nenkin.valuation import basis_template, census_template, value
from nenkin.valuation.workbooks.basis_hints import OF_PLAN, OF_SECTION

EXAMPLE = Path(__file__).parents[2] / "examples" / "valuation"
SHEET_OF = {"invented-mortality.csv": 1, "benefit-rates.csv": 2, "assumptions.csv": 3}


def rows_of(name):
    with (EXAMPLE / name).open(encoding="utf-8") as file:
        return [row for row in csv.reader(file) if not row[0].startswith("#")]


def saved(book, name):
    book.save(out := BytesIO())
    return Source(name, out.getvalue())


def flattened(stated, prefix=""):
    for key, item in stated.items() if isinstance(stated, dict) else enumerate(stated, 1):
        if isinstance(item, dict | list):
            yield from flattened(item, f"{prefix}{key}.")
        else:
            yield f"{prefix}{key}", item


def filled_basis(language):
    book, english = (load_workbook(BytesIO(basis_template(each))) for each in (language, "en"))
    row_of = {cell.value: cell.row for cell in english.worksheets[0]["A"]}
    for path, item in flattened(yaml.safe_load((EXAMPLE / "basis.yaml").read_text(encoding="utf-8"))):
        book.worksheets[0].cell(
            row_of[path], 2, book.sheetnames[SHEET_OF[item]] if item in SHEET_OF else item
        )
    for name, number in SHEET_OF.items():
        for row in rows_of(name)[1:]:
            book.worksheets[number].append([float(cell) if cell else None for cell in row])
    return saved(book, "basis.xlsx")


def filled_census(language):
    book = load_workbook(BytesIO(census_template(language)))
    column_of = {SHAPE.find(cell.value).name: cell.column for cell in book.active[1]}
    headings, *rows = rows_of("census.csv")
    for number, row in enumerate(rows, 2):
        for heading, cell in zip(headings, row, strict=True):
            book.active.cell(number, column_of[SHAPE.find(heading).name], cell or None)
    return saved(book, "census.xlsx")


@pytest.mark.parametrize("language", ["ja", "en"])
def test_filled_in_they_give_the_figures_of_the_example(language):
    found = value(filled_census(language), filled_basis(language))
    expected = value(EXAMPLE / "census.csv", EXAMPLE / "basis.yaml")
    assert found.figures == expected.figures
    assert found.findings == expected.findings


def test_every_field_has_a_row_whose_japanese_name_reads_back():
    for model, groups in ((StatedBasis, OF_PLAN), (StatedSection, OF_SECTION)):
        assert sorted(name for hints in groups.values() for name in hints) == sorted(
            set(model.model_fields) - {"sections"}
        )
    japanese, english = (load_workbook(BytesIO(basis_template(each))).worksheets[0] for each in ("ja", "en"))
    paths = [(a.value, b.value) for a, b in zip(japanese["A"][1:], english["A"][1:], strict=True)]
    for words, path in (pair for pair in paths if not pair[0].startswith("#")):
        shape = shape_of(StatedBasis)
        for word, name in zip(words.split("."), path.split("."), strict=True):
            if not word.isdecimal():
                field = shape.find(OWN_WORDS.get(word, word))
                assert field.name == name, words
                shape = field.shape


def test_a_blank_basis_says_what_is_missing(refused):
    said = refused(value, EXAMPLE / "census.csv", Source("basis.xlsx", basis_template()))
    assert len(said) == 1
    assert said[0].startswith("missing_field") and TERMS["date"].en in said[0]
