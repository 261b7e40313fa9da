"""The search allocation game with durable resources: solve it, and prove the answer."""

from importlib import import_module
from importlib.util import find_spec
from typing import TYPE_CHECKING

from sagmodel._moved import keep_old_paths
from sagmodel._util import notebook as _notebook
from sagmodel._util.lazy import OnDemand as _OnDemand

__version__ = "1.1.0"

keep_old_paths()
_notebook.display = _OnDemand("sagmodel.reports.notebook")

if TYPE_CHECKING:
    from sagmodel.api import *  # noqa: F403
else:

    def __getattr__(name: str) -> object:
        """Load the public names at their first use.

        They bring pandas and SciPy with them, which the process that runs CBC does not need.
        """
        module = find_spec(f"{__name__}.{name}") if name.isidentifier() else None
        if module and not module.submodule_search_locations:
            return import_module(module.name)
        api = import_module("sagmodel.api")
        globals().update({public: getattr(api, public) for public in ["__all__", *api.__all__]})
        if name not in globals():
            raise AttributeError(f"module 'sagmodel' has no attribute {name!r}")
        return globals()[name]

    def __dir__() -> list[str]:
        return sorted({*__getattr__("__all__"), *globals()})
