from pathlib import Path
from runpy import run_path

from setuptools import setup

extensions = run_path("extensions.py")["extensions"]
setup(ext_modules=extensions(Path(), need_compiler=False))
