"""`spectrum-explorer [FILE]`: the window."""

import argparse
import os
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

from app.cli.options import (
    add_analysis_options,
    checked,
    open_document,
    parse_arguments,
    report_failure,
    with_options,
)
from app.model.document import Document
from app.model.origin import Origin

_NO_DISPLAY = """There is no display to open a window on (neither DISPLAY nor WAYLAND_DISPLAY is set).
Without one you can still use:
    spectrum-explorer [FILE] --screenshot window.png    a picture of the window
    spectrum-explorer analyze FILE                      the numbers"""


def _size(text: str) -> tuple[int, int]:
    width, _, height = text.lower().partition("x")
    if not (
        width.isdecimal()
        and height.isdecimal()
        and 0 < min(int(width), int(height)) <= max(int(width), int(height)) <= 8192
    ):
        raise ValueError(f"{text!r} is not a size such as 1280x720 (at most 8192 a side).")
    return int(width), int(height)


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        "spectrum-explorer",
        description="See, measure and teach the Fourier transform.",
        epilog="Commands that open no window: analyze, interpolate. Each has its own --help.",
        allow_abbrev=False,
    )
    parser.add_argument("file", nargs="?", type=Path, help="the file or setup to open")
    parser.add_argument("--version", action="version", version=f"%(prog)s {version('spectrum-explorer')}")
    parser.add_argument(
        "--screenshot", type=Path, metavar="OUT.png", help="save the window and exit; needs no display"
    )
    parser.add_argument("--size", type=checked(_size), metavar="WxH", help="the window's size in pixels")
    parser.add_argument("--theme", choices=("light", "dark"))
    add_analysis_options(parser)
    return parser


def _has_display() -> bool:
    return sys.platform != "linux" or any(
        map(os.environ.get, ("DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"))
    )


def run(arguments: list[str]) -> int:
    options = parse_arguments(_parser(), arguments)
    if not options.screenshot and not _has_display():
        print(_NO_DISPLAY, file=sys.stderr)
        return 1
    from app.window.launch import application, run_event_loop
    from app.window.main_window import MainWindow

    program = application(offscreen=bool(options.screenshot))
    try:
        # A screenshot of the wrong data would be worse than none, so its file is read first.
        document = open_document(options.file, options) if options.screenshot and options.file else Document()
        document = document if options.file else with_options(document, options)
    except Exception as error:
        report_failure(options.file or Path("spectrum-explorer"), error)
        return 1
    # A screenshot neither shows nor changes what the user's own window remembers.
    scratch = tempfile.TemporaryDirectory() if options.screenshot else None
    window = MainWindow(document, Path(scratch.name) if scratch else None)
    if options.theme:
        window.set_dark(options.theme == "dark")
    if options.size:
        window.resize(*options.size)
    if options.screenshot:
        window.move(50, 50)  # away from the imagined mouse, which would light up a button
    window.show()
    if scratch is None:
        if not options.file:
            window.offer_last_state()
        else:
            window.opener.read(
                Origin(options.file.absolute(), options.reading), lambda opened: with_options(opened, options)
            )
        return run_event_loop(program)

    window.settle()
    problem = window.banner.text if window.banner.is_problem else ""
    if not window.grab().save(str(options.screenshot)):
        problem = f"{options.screenshot}: cannot be written; check the folder and that the name ends in .png"
    window.close()
    scratch.cleanup()
    if problem:
        print(problem.removeprefix("⚠  "), file=sys.stderr)
    return int(bool(problem))
