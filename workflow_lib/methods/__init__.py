"""The one chain that runs any method, the papers' or ours: `measure`, then `estimate` or a verdict."""
