from pathlib import Path
from runpy import run_path

from setuptools import setup

extensions = run_path("decoder/extensions.py")["extensions"]
setup(ext_modules=extensions(Path("decoder"), need_compiler=True))
