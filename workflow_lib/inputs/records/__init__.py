"""Recordings from files, archives and the simulator."""
