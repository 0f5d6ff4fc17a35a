"""Our own branch and bound: setting up the kernels, and sharing their work among the cores."""
