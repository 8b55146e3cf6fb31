"""The papers' parts as functions of arrays, which `pulsefuse` exports. Each calls the code of the studies."""
