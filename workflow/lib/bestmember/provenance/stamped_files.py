"""Write a result with its stamp."""

from pathlib import Path
from typing import Any

from bestmember.provenance.stamps import STAMP_KEY, Stamp
from bestmember.storage.files import atomic, write_netcdf, write_table, write_text

PICTURES = (".png", ".pdf")
#: The formats that carry their stamp inside.
STAMPED = (".nc", *PICTURES)
_LARGE_BYTES = 2**27


def write_stamped(result: Any, path: Path, stamp: Stamp) -> None:
    """Write a result in the format that the path's suffix names, with the stamp where it fits."""
    if path.suffix == ".nc":
        titled = result.assign_attrs(title=result.attrs.get("title", path.stem.replace("_", " ")))
        history = f"Made by the rule {stamp.rule} of bestmember"
        write = write_netcdf
        if titled.nbytes > _LARGE_BYTES:
            from bestmember.storage.save import save as write  # type: ignore[assignment]
        write(titled, path, history=history, **{STAMP_KEY: stamp.to_json()})
    elif path.suffix in PICTURES:
        metadata = {
            ".png": {STAMP_KEY: stamp.to_json()},
            ".pdf": {"Keywords": stamp.to_json(), "CreationDate": None},
        }
        _lay_out(result)
        with atomic(path) as draft:
            result.savefig(draft, format=path.suffix[1:], metadata=metadata[path.suffix])
    elif path.suffix == ".csv":
        write_table(result, path)
    else:
        write_text(result, path)


def _lay_out(figure: Any) -> None:
    """Once, for both formats. While a figure has a layout engine, each saving draws it twice."""
    if engine := figure.get_layout_engine():
        engine.execute(figure)
        figure.set_layout_engine(None)
