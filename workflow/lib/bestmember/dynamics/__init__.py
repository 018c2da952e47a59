"""Chaotic dynamical systems that stand in for the atmosphere, and their integrators.

Every system has the interface `system.System`: a `dimension`, and a method `run`.
"""
