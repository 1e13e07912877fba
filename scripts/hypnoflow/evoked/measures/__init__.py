"""One recording: it is loaded, the kernels are called, and rows and maps come back."""
