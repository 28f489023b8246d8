"""Times other ways to read lineitem.xml as a table, for table.rs: table_peers.py XML PARQUET."""

import sys
import tempfile
import timeit
from pathlib import Path

import pandas
import pyarrow
import pyarrow.parquet
from lxml import etree
from xml2arrow import XmlToArrowParser

xml, parquet = sys.argv[1:]
pyarrow.set_cpu_count(1)

# xml2arrow needs a schema, and has no type for dates.
TYPES = {"int64": "Int64", "double": "Float64"}
FIELDS = ", ".join(
    f"{{name: {field.name}, xml_path: /table/T/{field.name}, data_type: {TYPES.get(str(field.type), 'Utf8')}}}"
    for field in pyarrow.parquet.read_schema(parquet)
)
with tempfile.TemporaryDirectory() as folder:
    config = Path(folder, "lineitem.yaml")
    config.write_text(f"tables: [{{name: rows, xml_path: /table, levels: [], fields: [{FIELDS}]}}]")
    parser = XmlToArrowParser(config)
assert parser.parse(xml)["rows"].num_rows == pyarrow.parquet.read_metadata(parquet).num_rows


def by_lxml() -> None:
    pyarrow.Table.from_pylist([{cell.tag: cell.text for cell in row} for row in etree.parse(xml).getroot()])


for label, work, runs in [
    ("xml2arrow, with a schema", lambda: parser.parse(xml), 9),
    ("lxml, untyped", by_lxml, 2),
    ("pandas.read_xml", lambda: pandas.read_xml(xml), 1),
    (
        "pyarrow, from a Parquet copy",
        lambda: pyarrow.parquet.read_table(parquet, use_threads=False),
        9,
    ),
]:
    print(f"{min(timeit.repeat(work, number=1, repeat=runs)) * 1e3:8.1f}  {label}")
