"""Tests that need an outside tool skip without it. In CI, which installs them all, they fail instead."""

import importlib
import os
import shutil

import pytest


def unavailable(reason):
    if os.environ.get("CI", "").lower() not in ("", "0", "false"):
        pytest.fail(f"{reason}, and CI may skip nothing", pytrace=False)
    pytest.skip(reason)


def require_program(name):
    return shutil.which(name) or unavailable(f"the program {name} is not installed")


def require_module(name):
    try:
        return importlib.import_module(name)
    except ModuleNotFoundError:
        unavailable(f"the Python package {name} is not installed")
