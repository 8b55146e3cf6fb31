"""The released name of the finder of old paths."""

from workflow_lib.compat.finder import OldPathFinder

AliasFinder = OldPathFinder
