"""The command line. Each command imports only what it needs, so `analyze` never loads Qt."""

import io
import os
import sys
from collections.abc import Sequence


def main(arguments: Sequence[str] | None = None) -> int:
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="replace")  # An old console has no µ or ±.
    try:
        if arguments[:1] == ["analyze"]:
            from app.cli import analyze

            return analyze.run(arguments[1:])
        if arguments[:1] == ["interpolate"]:
            from app.cli import interpolate

            return interpolate.run(arguments[1:])
        from app.cli import show

        return show.run(arguments)
    except KeyboardInterrupt:
        return 130
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
