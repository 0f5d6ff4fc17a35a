"""How work runs: its deadline, threads and memory. Nothing here can change a result."""
