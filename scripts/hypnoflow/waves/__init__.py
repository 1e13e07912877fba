"""Slow waves that cross the cortex along its hierarchy, in fMRI and band power (Gu et al. 2020)."""

import lazy_loader

# `__init__.pyi` lists the public kernels. Each is imported only when it is first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
