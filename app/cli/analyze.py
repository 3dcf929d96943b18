"""`spectrum-explorer analyze`: the numbers, without a window."""

import argparse
import json
from pathlib import Path

from app.cli.options import add_analysis_options, open_document, parse_arguments, report_failure
from app.model import tables
from app.model.analysis import analyse
from app.model.results import examine
from app.model.summary import as_json, as_text


def run(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(
        "spectrum-explorer analyze",
        description="Print the peaks of each file's spectrum.",
        allow_abbrev=False,
    )
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE")
    parser.add_argument("--json", action="store_true", help="print one JSON object a file, each on one line")
    parser.add_argument("--out", type=Path, metavar="OUT.csv", help="write the spectrum")
    add_analysis_options(parser)
    options = parse_arguments(parser, arguments)
    if options.out and len(options.files) > 1:
        parser.error("--out takes one input file")

    status = 0
    for path in options.files:
        try:
            document = open_document(path, options)
            analysis = analyse(document)
            results = examine(analysis)
            if options.out:
                tables.write_csv(tables.spectrum_table(document, analysis), options.out, keep=path)
            result = (
                json.dumps(as_json(str(path), document, analysis, results), allow_nan=False)
                if options.json
                else as_text(str(path), document, analysis, results)
            )
        except Exception as error:
            report_failure(path, error)
            status = 1
        else:
            print(result, flush=True)
    return status
