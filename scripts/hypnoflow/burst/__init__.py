"""Burst-suppression in BOLD fMRI, found without EEG and mapped (Sirmpilatze et al. 2022)."""

import lazy_loader

# `__init__.pyi` lists the public kernels. Each is imported only when it is first used.
__getattr__, __dir__, __all__ = lazy_loader.attach_stub(__name__, __file__)
