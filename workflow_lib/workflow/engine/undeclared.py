"""What stands for a section of the settings that is not among a job's parameters.

The job's key does not cover it, so a result that rested on it would be stale after a change.
"""

from typing import NoReturn


class UndeclaredError(LookupError):
    pass


class Undeclared:
    def __init__(self, section: str) -> None:
        self._section = section

    def __getattr__(self, key: str) -> NoReturn:
        if key.startswith("_"):  # as copying asks for
            raise AttributeError(key)
        raise UndeclaredError(f"the job reads {self._section}.{key}, but does not declare {self._section}")
