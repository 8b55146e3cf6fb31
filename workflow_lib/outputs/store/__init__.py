"""The files that workflow steps exchange."""
