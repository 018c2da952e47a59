"""Our Fig. S5, on the perturbation schemes in the Lorenz-95 dressing study."""

import xarray as xr
from matplotlib.figure import Figure

from bestmember.plotting.curves import draw_dodged_curve
from bestmember.plotting.style import COLOURS, INK, add_legend_below, new_figure
from bestmember.studies.lorenz95.published import COMPARED_LEAD
from bestmember.studies.perturbations.labels import SCHEME_LABELS


def plot_scheme_gains(schemes: xr.Dataset) -> Figure:
    """Draw Fig. S5: each scheme's gain in ignorance over unconstrained ensembles, once dressed."""
    schemes = schemes.transpose("bound", ...)
    sizes = schemes["size"].to_numpy()
    title = (
        f"Fig. S5. Lorenz-95 ensembles of each scheme, all dressed to size {schemes.hybrid_size}"
    )
    figure, (by_lead, by_size) = new_figure(title, 1, 2, height=3.2)
    reference, *others = schemes["scheme"].to_numpy()
    every = max(1, schemes.sizes["lead"] // 10)
    for place, scheme in enumerate(others):
        gain = schemes["gain"].sel(scheme=scheme)
        line = {"color": COLOURS[scheme], "label": SCHEME_LABELS[scheme]}
        largest = gain.isel(size=-1, lead=slice(None, None, every))
        draw_dodged_curve(by_lead, largest["lead"], largest, place, len(others), **line)
        compared = gain.sel(lead=COMPARED_LEAD, method="nearest")
        draw_dodged_curve(by_size, sizes, compared, place, len(others), **line)
    for axes in (by_lead, by_size):
        axes.axhline(0, color=INK, linewidth=0.6, label=SCHEME_LABELS[reference])
    by_lead.set(title=f"(a) {sizes[-1]} members", xlabel="Lead (time units)")
    by_lead.set_ylabel("Gain over unconstrained (bits)")
    by_size.set(title=f"(b) Lead {COMPARED_LEAD:g}", xlabel="Dynamical members", xscale="log")
    by_size.set_xticks(sizes, map(str, sizes))
    by_size.minorticks_off()
    add_legend_below(figure, columns=3)
    return figure
