"""Roulston and Smith's dressing experiment, for any dynamical system.

It is a *twin experiment*: one system, the truth, is observed with noise and forecast by another,
the forecast model. The Lorenz-95 study is one case of it, and each entry of the config's section
`systems` is another. The station study shares its `controls` and `panels`.
"""
