"""The ensembles that cost the same, side by side."""

import xarray as xr


def equal_cost_rows(summary: xr.Dataset) -> list[dict[str, object]]:
    """Each pair of ensembles that cost the same, and which of the two is clearly better."""
    table = (
        summary["trade"].to_dataset("bound").to_dataframe(["exponent", "points", "members", "lead"])
    )
    return [
        {
            "cost_exponent": exponent,
            "points": points,
            "members": members,
            "rival_points": points // 2,
            "rival_members": members * 2**exponent,
            "day": day,
            "skill_over_rival": value,
            "low": low,
            "high": high,
            "better": "resolution" if low > 0 else "members" if high < 0 else "unclear",
        }
        for (exponent, points, members, day), value, low, high in table.dropna().itertuples()
    ]
