"""The `pess` command: parse, call the library, print. Private to pess."""

import argparse
import sys
import warnings
from collections.abc import Sequence

from pess import __version__
from pess.cli.process import BAD_INPUT, INTERRUPTED, Interruptions, note, with_output

_EXIT_STATUSES = (
    "exit status: 0 done; 1 the answer is no; 2 bad input; 130 interrupted, after saving. "
    "`pess COMMAND --help` gives an example."
)


def _parser() -> argparse.ArgumentParser:
    # Imported here, where Ctrl-C is taken care of.
    from pess.cli import analyses, campaigns, files, fitting, lookups, reports, searches

    parser = argparse.ArgumentParser(
        prog="pess",
        description="Packs equal spheres or circles into the smallest container it can find.",
        epilog=_EXIT_STATUSES,
        allow_abbrev=False,
    )
    parser.add_argument("--version", action="version", version=f"pess {__version__}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for module in (searches, lookups, fitting, files, analyses, campaigns, reports):
        module.add_commands(commands)
    return parser


def main(arguments: Sequence[str] | None = None) -> int:
    with Interruptions():
        return with_output(lambda: _run(sys.argv[1:] if arguments is None else arguments))
    note("pess: interrupted")
    return INTERRUPTED


def _run(arguments: Sequence[str]) -> int:
    from pess import InputError

    parser = _parser()
    if not arguments:
        parser.print_help(sys.stderr)
        return BAD_INPUT
    options = parser.parse_args(arguments)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: note(f"pess: warning: {message}")
            if "prepare" in options:
                options.prepare(options)
            status: int = options.run(options)
    except (InputError, OSError) as error:
        note(f"pess: error: {error}")
        return BAD_INPUT
    except MemoryError:
        note("pess: error: out of memory")
        return BAD_INPUT
    return status
