"""Print the benchmarks' rows, and keep them under `results/`, where `./run docs` finds them."""

from collections.abc import Iterable
from pathlib import Path

from benchmarks.timing import Row
from bestmember.storage.files import read_table, write_table

#: A column with one of these words in its name is for developers, and stays out of the manual.
_COMPARING = ("baseline", "target")


def record(rows: Iterable[Row], path: Path, *, key: str | None = None) -> None:
    """Print rows as they come, and write them to the table `path`.

    If they hold targets or comparisons with the baseline, those columns go only to a second table,
    whose name ends in `_targets`. With a `key`, earlier rows stay, unless a new row has the same
    value in that column.
    """
    new: list[Row] = []
    for row in rows:
        new.append({k: float(f"{v:.3g}") if isinstance(v, float) else v for k, v in row.items()})
        print(", ".join(f"{k}: {v}" for k, v in new[-1].items() if v is not None), flush=True)
    if not new:
        return
    whole = path.with_stem(f"{path.stem}_targets")
    shown = [name for name in new[0] if not any(word in name for word in _COMPARING)]
    if key and whole.is_file():
        earlier: list[dict[str, object]] = [
            dict(row) for row in read_table(whole) if row.keys() == new[0].keys()
        ]
        new = list({row[key]: row for row in (*earlier, *new)}.values())
    if len(shown) < len(new[0]):
        write_table(new, whole)
    write_table(({name: row[name] for name in shown} for row in new), path)
