"""Screening all values for codes that mean missing, such as -999, and for outliers."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from bestmember.errors import InputError
from bestmember.readers.interpret.piece import Piece, is_code, is_outside
from bestmember.readers.read_log import ReadLog
from bestmember.util.text import format_count
from bestmember.util.tiles import tile_slices

# Codes that never stand for weather: the usual ones, GRIB's, NetCDF's and the largest float32.
_SURE_CODES = (-999.0, -9999.0, 9.999e20, 9.96921e36, 3.4028235e38, -3.4028235e38)
# Codes that could be real values, so that reading one as missing gives a warning.
_LIKELY_CODES = (-99.0, -99.9, -99.99, -999.9, -999.99, -9999.9, -99999.0, -32767.0, -32768.0,
                 999.0, 999.9, 9999.0, 9999.9, 99999.0, 32767.0)  # fmt: skip
_LARGEST = 1e15
# A value beyond the first of these many spreads from the median gives a warning, and one beyond the
# second an error. The spread is the distance between the 15% and 85% quantiles.
_ODD_SPREADS, _ABSURD_SPREADS = 100, 1e6
_SAMPLE_PER_TILE = 2000


@dataclass
class _Extreme:
    """The lowest or highest value so far, with the piece and the tile in which it was found."""

    value: float
    piece: Piece | None = None
    tile: dict[str, slice] | None = None

    def describe(self) -> str:
        assert self.piece is not None and self.tile is not None
        piece = self.piece
        cell = np.argwhere(np.atleast_1d(piece.read(self.tile)) == self.value)[0]
        at = {dim: self.tile[dim].start + i for dim, i in zip(self.tile, cell, strict=False)}
        where = piece.format_cell_labels(
            {d: labels[at.get(d, 0)] for d, labels in piece.labels.items()}
        )
        return f"`{piece.name}` in {piece.source} has the outlier {self.value:.7g} at {where}"


def screen(pieces: Sequence[Piece], log: ReadLog) -> tuple[list[Piece], np.ndarray]:
    """Read all values of one variable's pieces, looking for missing codes and outliers.

    Returns the pieces with the codes added to their `missing`, and a sample of the other values. An
    outlier gives a warning, and an impossible value raises `InputError`.
    """
    role, pieces = pieces[0].role, _settle_valid_ranges(pieces, log)
    codes: Counter[float] = Counter()
    low, high, samples = _Extreme(np.inf), _Extreme(-np.inf), []
    # A code has its value only before the user's factor is applied.
    for piece in (replace(piece, scale=1) for piece in pieces):
        for tile in tile_slices(piece.values.sizes):
            values = piece.read_raw(tile).ravel()
            for code in {*piece.missing, *piece.trace} - log.codes:
                if is_code(values, code).any():
                    log.codes.add(code)
            values = piece.decode(values)
            least, most = np.fmin.reduce(values), np.fmax.reduce(values)
            for code in (*_SURE_CODES, *_LIKELY_CODES):
                within = float(least) - 1e-6 * abs(code) <= code <= float(most) + 1e-6 * abs(code)
                if within and (found := is_code(values, code)).any():
                    codes[code] += int(found.sum())
                    values = np.where(found, np.nan, values)
            if codes:
                least, most = np.fmin.reduce(values), np.fmax.reduce(values)
            if least < low.value:
                low = _Extreme(float(least), piece, tile)
            if most > high.value:
                high = _Extreme(float(most), piece, tile)
            # An odd step does not keep landing on one lead or member.
            sample = values[:: values.size // _SAMPLE_PER_TILE | 1]
            sample = sample[~np.isnan(sample)]
            samples.append(sample if sample.size or np.isnan(least) else np.array([least, most]))
    sample = np.concatenate(samples).astype(float)
    # A code counts as missing only if no other value comes half way to it: 999 may be a pressure in
    # hPa.
    missing = [c for c in codes if (low.value > c / 2 if c < 0 else high.value < c / 2)]
    for code in missing:
        report = log.guess if code in _SURE_CODES else log.warn
        report(f"{code:g} was read as missing in {format_count(codes[code], 'value')} of `{role}`.")
    for code in codes.keys() & set(_SURE_CODES) - set(missing):
        log.warn(f"{code:g} was kept as a value. If it means missing, give --missing={code:g}.")
    if sample.size:
        _check_extremes(sample, (high, low), log)
    screened = [replace(piece, missing=(*piece.missing, *missing)) for piece in pieces]
    return screened, sample * pieces[0].scale


def _settle_valid_ranges(pieces: Sequence[Piece], log: ReadLog) -> Sequence[Piece]:
    """Report values outside the valid range, and drop the range if most of the values are.

    Such a range is in another unit, as when a file packs its values and not their range.
    """
    outside, known, example = 0, 0, None
    for piece in pieces:
        for tile in tile_slices(piece.values.sizes) if piece.valid_range else ():
            assert piece.valid_range
            values = replace(piece, valid_range=None, scale=1).read(tile)
            count = np.count_nonzero(is_outside(values, piece.valid_range))
            outside, known = outside + int(count), known + int((~np.isnan(values)).sum())
            example = example or (piece if count else None)
    if example is None:
        return pieces
    problem = (
        f"`{example.name}` in {example.source} has {format_count(outside, 'value')} outside the "
        "valid range that the file states."
    )
    if 2 * outside > known:
        log.warn(f"{problem} That is most of them, so the range was taken to be wrong.")
        return [replace(piece, valid_range=None) for piece in pieces]
    log.warn(
        f"{problem} Such values were read as missing. If the range is wrong, give --ignore "
        "valid_range, or likewise valid_min or valid_max."
    )
    return pieces


def _check_extremes(sample: np.ndarray, extremes: Sequence[_Extreme], log: ReadLog) -> None:
    distinct = np.unique(sample[np.abs(sample) < _LARGEST])
    for extreme in extremes:
        spreads = 0.0
        if distinct.size >= 8:
            lower, middle, upper = np.quantile(distinct, [0.15, 0.5, 0.85])
            spreads = abs(extreme.value - middle) / (upper - lower)
        advice = f"Correct it, or give --missing={extreme.value:.8g} if it means missing."
        if abs(extreme.value) >= _LARGEST or min(spreads, abs(extreme.value)) > _ABSURD_SPREADS:
            raise InputError(f"{extreme.describe()}, which cannot be a real value. {advice}")
        if spreads > _ODD_SPREADS:
            log.warn(f"{extreme.describe()}, far from all the rest. {advice}")
