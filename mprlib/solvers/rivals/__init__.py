"""The searches that the paper names, reconstructed from its few words about them.

``ga`` is the generational GA, and ``local_search`` has the three walks. They share ``moves``, and
``options`` has their settings. Each is written once, in loops that Numba compiles.
"""
