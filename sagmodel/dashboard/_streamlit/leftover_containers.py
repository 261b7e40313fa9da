"""Begin every run outside all containers.

A fragment's run leaves its thread inside the fragment's containers. Streamlit steps out of them if
a request interrupts that run, but not if the request comes just as it ends. The whole page is then
drawn inside one of its own containers, and the browser may fail and turn blank.
"""

import inspect
from typing import Any

from streamlit.delta_generator_singletons import context_dg_stack, get_default_dg_stack_value
from streamlit.runtime.scriptrunner_utils.script_run_context import ScriptRunContext

from sagmodel.dashboard._streamlit.checks import expect_attributes, expect_uses, replace


def install() -> None:
    """Make the reset that precedes each run leave the containers too."""
    reset = inspect.unwrap(ScriptRunContext.reset)
    expect_uses(reset, "cursors")
    expect_attributes(context_dg_stack, "set")

    def reset_containers_too(self: ScriptRunContext, *args: Any, **options: Any) -> None:
        reset(self, *args, **options)
        context_dg_stack.set(get_default_dg_stack_value())

    replace(ScriptRunContext, "reset", reset_containers_too)
