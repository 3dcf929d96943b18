"""`spectrum-explorer analyze`: the numbers and the exports, without a window."""

import argparse
import json
import sys
from dataclasses import replace
from pathlib import Path
from typing import get_args

from app.cli.options import add_analysis_options, open_document, parse_arguments, report_failure
from app.model.analysis import Analysis, analyse
from app.model.document import Document
from app.model.memo import Memo
from app.model.results import Results, examine
from app.model.settings import PanelName
from app.model.summary import as_json, as_text
from app.model.tables import TABLES
from app.model.writers import write_table

_OUTPUTS = ("out", "figure", "report", "save_setup", "script")


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "spectrum-explorer analyze",
        description="Print the peaks of each file's spectrum.",
        allow_abbrev=False,
    )
    parser.add_argument("files", nargs="+", type=Path, metavar="FILE|SETUP")
    add = parser.add_argument_group("output").add_argument
    add("--json", action="store_true", help="print one JSON object a file, each on one line")
    add("--out", type=Path, metavar="OUT.csv|npz|wav", help="write the data that --what names")
    add("--what", choices=list(TABLES), help="(default: spectrum, or signal for a WAV file)")
    add("--figure", type=Path, metavar="OUT.svg|pdf|png", help="draw the panels")
    add("--panel", action="append", choices=get_args(PanelName), help="draw only this panel; may be repeated")
    add("--report", type=Path, metavar="OUT.pdf", help="write a one-page report")
    add("--save-setup", type=Path, metavar="OUT.spectrum", help="save the settings with the data")
    add("--script", type=Path, metavar="OUT.py", help="write a Python script that repeats the analysis")
    add_analysis_options(parser)
    return parser


def run(arguments: list[str]) -> int:
    parser = _parser()
    options = parse_arguments(parser, arguments)
    outputs = [path.resolve() for name in _OUTPUTS if (path := getattr(options, name))]
    if outputs and len(options.files) > 1:
        parser.error("with several input files, each would overwrite the output of the one before")
    if len(set(outputs)) < len(outputs):
        parser.error("two outputs have the same name")
    if options.figure and options.figure.suffix.lower() not in (".svg", ".pdf", ".png"):
        parser.error("--figure must end in .svg, .pdf or .png")

    status = 0
    for path in options.files:
        try:
            document = open_document(path, options)
            if options.panel:
                document = replace(
                    document, settings=document.settings.changed({"view.panels": tuple(options.panel)})
                )
            analysis = analyse(document)
            results = examine(analysis)
            _export(path, document, analysis, results, options)
            summary = (
                json.dumps(as_json(str(path), document, analysis, results))
                if options.json
                else as_text(str(path), document, analysis, results)
            )
        except Exception as error:
            report_failure(path, error)
            status = 1
        else:
            print(summary, flush=True)
    return status


def _export(
    source: Path, document: Document, analysis: Analysis, results: Results, options: argparse.Namespace
) -> None:
    notes = []
    if options.out:
        what = options.what or ("signal" if options.out.suffix.lower() == ".wav" else "spectrum")
        notes.append(write_table(TABLES[what](document, analysis, results), options.out, source))
    if options.save_setup:
        from app.model.setups import save_setup

        save_setup(document, options.save_setup, source)
    if options.script:
        from app.model.script import write_script

        notes.append(write_script(document, analysis, options.script, source))
    if options.figure or options.report:
        from app.charts.frame import frame_of
        from app.export.figure import figure_of, save_figure
        from app.export.report import save_report
        from app.window.launch import application

        application(offscreen=True)
        frame = frame_of(analysis, results, Memo())
        if options.figure:
            save_figure(figure_of(frame.charts, document.zoom), options.figure, source)
        if options.report:
            save_report(document, frame, options.report, source)
    for note in filter(None, notes):
        print(note, file=sys.stderr)
