"""The papers' four methods, from the measurements of each second to estimates: FE, SH, KF and FUSE."""
