"""A program written against a release finds every name, argument, flag and key that it offered."""

import inspect
import re
from functools import reduce
from importlib import import_module

import pulsefuse
import pytest
import yaml
from runs import ROOT

from promises import interface
from promises.conftest import RELEASES


def breaks(released, present):
    """Why a call that fitted the released parameters might not fit the present ones."""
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


def test_what_is_new_is_private_unless_the_api_page_offers_it():
    def flat(modules):
        return {*modules, *(f"{module}.{name}" for module, names in modules.items() for name in names)}

    released = [flat(yaml.safe_load((each / "interface.yaml").read_text())["modules"]) for each in RELEASES]
    page = (ROOT / "docs/api.md").read_text()
    new = flat(interface.modules()).difference(*released)
    offered = (getattr(pulsefuse, name) for name in re.findall(r":: pulsefuse\.(\w+)", page))
    attributes = re.findall(r"^(\w+) : ", "\n".join(map(inspect.getdoc, offered)), re.MULTILINE)
    page += " ".join(f"`{name}" for name in attributes)
    page += " ".join(
        f"`{part}" for key in interface.config_keys() for part in key.split(".")
    )  # offered as settings
    assert not [name for name in new if f"`{name.rpartition('.')[2]}" not in page]
