"""Read the CSV files of this package."""

import csv
from importlib.resources import files


def table_rows(file_name: str) -> list[dict[str, str]]:
    """The rows of one of this package's CSV files, without its comments."""
    text = files("meander_cad.standards").joinpath(file_name).read_text(encoding="utf-8")
    return list(csv.DictReader(line for line in text.splitlines() if not line.startswith("#")))
