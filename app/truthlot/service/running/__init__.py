"""Where and when work runs: in child processes here, or on workers that Redis reaches."""
