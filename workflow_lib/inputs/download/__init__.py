"""Listing PhysioNet's databases and fetching their records into a shared cache."""
