from glob import glob
from pathlib import Path
from runpy import run_path

from setuptools import Extension, setup

decoders = run_path("decoder/extensions.py")["extensions"](Path("decoder"), need_compiler=True)
search = Extension(
    "planarlabels._search",
    sources=sorted(glob("labels/native/*.c") + glob("decoder/c/*.c")),
    depends=sorted(glob("labels/native/*.h") + glob("decoder/c/*.h")),
    include_dirs=decoders[0].include_dirs,
    extra_compile_args=decoders[0].extra_compile_args,
    libraries=decoders[0].libraries,
)
setup(ext_modules=[*decoders, search])
