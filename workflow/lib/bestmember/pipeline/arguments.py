"""Parse Snakemake's command line, so that repeated options add up and our profiles are found."""

import io
import sys
from argparse import ArgumentError, ArgumentParser, Namespace
from collections.abc import Sequence
from contextlib import redirect_stderr, suppress
from pathlib import Path
from typing import Any

from bestmember.provenance.paths import PIPELINE

_PROFILES = PIPELINE / "workflow" / "profiles"
# Of each of these, Snakemake keeps only the last that is given.
_REPEATABLE = {
    "config": ("--config", "-C"),
    "configfile": ("--configfile", "--configfiles"),
    "forcerun": ("--forcerun", "-R"),
    "until": ("--until", "-U"),
    "omit_from": ("--omit-from", "-O"),
}


def parse(arguments: Sequence[str], snakefile: Path) -> tuple[Any, Namespace]:
    """Parse Snakemake's arguments, and return its parser and the parsed options.

    Options that are given more than once, such as `--config`, are joined in order. `snakefile` is
    the Snakefile to use if the arguments name none.
    """
    from snakemake import cli

    defaults = ["--snakefile", str(snakefile), "--workflow-profile", str(_PROFILES / "default")]
    stderr = io.StringIO()  # a notice about the profile, unless something is wrong
    try:
        with redirect_stderr(stderr):
            parser, args = cli.parse_args([*defaults, *_locate_profiles(arguments)])
    except SystemExit:
        sys.stderr.write(stderr.getvalue().splitlines(keepends=True)[-1] if stderr.tell() else "")
        raise
    for name, groups in _collect_repeated(arguments).items():
        given = [word for group in groups for word in group]
        # An abbreviated option, or a profile, may have given others.
        others = [word for word in map(str, getattr(args, name) or ()) if word not in given]
        setattr(args, name, [*others, *given])
    if args.cores is None and args.jobs is None:
        args.cores = cli.parse_cores("all")
    return parser, args


def refuse_misread_config(argv: Sequence[str]) -> None:
    """Stop plain `snakemake` where it would crash on a config, or drop part of one.

    Snakemake does either before it reads the Snakefile, so the default profile calls this function
    with the process's arguments. It prints the cause and exits with status 2.
    """
    if "snakemake" not in Path(argv[0]).parts[-2:]:
        return
    given = _collect_repeated(argv[1:])
    for name in ("config", "configfile"):
        if len(given[name]) > 1:
            _refuse(f"keeps only the last --{name}. Put all of them after one --{name}")
    for word in (word for group in given["config"] for word in group):
        key, equals, value = word.partition("=")
        if equals and "." in key:
            section, *inner = key.split(".")
            nested = "".join(f"{{{part}: " for part in inner) + value + "}" * len(inner)
            _refuse(f"takes no dotted key. Write --config '{section}={nested}'")


def _refuse(cause: str) -> None:
    print(f"Error: plain snakemake {cause}, or start it with ./run.", file=sys.stderr)
    raise SystemExit(2)


def _collect_repeated(arguments: Sequence[str]) -> dict[str, list[list[str]]]:
    parser = ArgumentParser(add_help=False, allow_abbrev=False, exit_on_error=False)
    for name, flags in _REPEATABLE.items():
        parser.add_argument(*flags, dest=name, nargs="*", action="append", default=[])
    with suppress(ArgumentError):
        return vars(parser.parse_known_args(arguments)[0])
    return {name: [] for name in _REPEATABLE}


def _locate_profiles(arguments: Sequence[str]) -> list[str]:
    """Replace the name of a bundled profile, as in `--profile slurm`, by its full path."""
    words = [
        part
        for word in arguments
        for part in (word.split("=", 1) if word.startswith("--profile=") else [word])
    ]
    for position, word in enumerate(words[1:], 1):
        if words[position - 1] == "--profile" and not Path(word).exists():
            bundled = _PROFILES / word.removeprefix("workflow/profiles/")
            words[position] = str(bundled) if bundled.is_dir() else word
    return words
