"""A program written against a release finds every name, argument, flag and key that it offered."""

import re
from functools import reduce
from importlib import import_module

import pulsefuse
import pytest
from runs import ROOT

from promises import interface


def breaks(released, present):
    """Why a call that fitted the released parameters might not fit the present ones."""
    released, present = (
        [each for each in own if not each.lstrip("*").startswith("_")]  # those are private
        for own in (released, present)
    )
    by_name = {each.strip("*="): (place, each) for place, each in enumerate(present)}
    for place, old in enumerate(released):
        new_place, new = by_name.pop(old.strip("*="), (None, None))
        if new is None:
            yield f"{old} is gone"
        elif not old.startswith("*") and (new.startswith("*") or new_place != place):
            yield f"{old} has moved"
        elif old.endswith("=") and not new.endswith("="):
            yield f"{old} has lost its default"
    yield from (f"{new} is new and has no default" for _, new in by_name.values() if not new.endswith("="))


@pytest.mark.parametrize(
    ("present", "fault"),
    [
        (["a", "b=", "*c=", "d="], None),
        (["a", "*c="], "b= is gone"),
        (["b=", "a", "*c="], "a has moved"),
        (["a", "*b=", "*c="], "b= has moved"),
        (["a", "b", "*c="], "b= has lost its default"),
        (["a", "b=", "*c=", "*d"], "*d is new and has no default"),
    ],
)
def test_each_kind_of_break_is_seen(present, fault):
    assert next(breaks(["a", "b=", "*c="], present), None) == fault


def test_every_function_and_class_takes_the_same_calls(offered):
    faults = []
    for module, names in offered["modules"].items():
        loaded = import_module(module)
        for name, released in names.items():
            try:
                value = reduce(getattr, name.split("."), loaded)
            except AttributeError:
                faults.append(f"{module}.{name} is gone")
                continue
            faults += [f"{module}.{name}: {each}" for each in breaks(released, interface.parameters(value))]
    assert not faults


def test_every_module_path_imports(offered):
    for path in offered.get("paths", offered["modules"]):
        assert import_module(path)


def test_every_command_flag_config_key_and_rule_is_there(offered):
    present = interface.commands()
    for command, flags in offered["commands"].items():
        assert set(flags) <= set(present[command])
    assert set(offered["config_keys"]) <= set(interface.config_keys())
    assert set(offered["rules"]) <= set(interface.rules())


def test_the_api_page_describes_all_that_is_declared_public():
    described = re.findall(r":: pulsefuse\.(\w+)", (ROOT / "docs/api.md").read_text())
    assert sorted(described) == sorted(pulsefuse.__all__)
