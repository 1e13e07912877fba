"""Metastable spectral states, and the network of them that leads to waking (Hudson et al. 2014)."""

import lazy_loader

# `__init__.pyi` lists the public kernels. Each is imported only when it is first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
