"""Plug-ins: a user's own dressing method or dynamical system, as one Python module.

`source` reads a plug-in without running it, and `loading` finds it by name and runs it. `methods`
makes a dressing method of one, whose functions `hooks` guards and `shipping` sends to a cluster.
`copies` keeps a plug-in's files in a results folder.
"""
