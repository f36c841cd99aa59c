"""Jinja with short cuts for the commonest calls and values. What it prints is the same."""

from collections.abc import Callable, MutableMapping
from functools import lru_cache
from types import BuiltinFunctionType
from typing import Any

from jinja2 import Environment, Undefined, nodes
from jinja2.compiler import CodeGenerator, Frame
from jinja2.runtime import Context, Macro
from markupsafe import Markup, escape

# Neither can ask to be passed the context, which Jinja otherwise looks into at every call.
_PLAIN_CALLABLES: tuple[type, ...] = (type(lru_cache(len)), BuiltinFunctionType)


class _Context(Context):
    def call(self, callee: Callable[..., Any], /, *args: Any, **kwargs: Any) -> Any:
        kind = type(callee)
        if kind is not Macro and kind not in _PLAIN_CALLABLES:
            return super().call(callee, *args, **kwargs)
        if kwargs:
            kwargs.pop("_loop_vars", None)
            kwargs.pop("_block_vars", None)
        return callee(self.eval_ctx, *args, **kwargs) if kind is Macro else callee(*args, **kwargs)


class _Generator(CodeGenerator):
    def _output_child_pre(self, node: nodes.Expr, frame: Frame, finalize: Any) -> None:
        if frame.eval_ctx.autoescape and not frame.eval_ctx.volatile and finalize.src is None:
            self.write("environment.printed(")
        else:
            super()._output_child_pre(node, frame, finalize)


class QuickEnvironment(Environment):
    context_class = _Context
    code_generator_class = _Generator

    @staticmethod
    def printed(value: Any) -> str:
        """`escape`, without making a Markup of what is about to be joined into a page."""
        kind = type(value)
        if kind is str:
            safe = not (
                "&" in value or "<" in value or ">" in value or "'" in value or '"' in value
            )
            return value if safe else escape(value)
        if kind is int or kind is float:
            return str(value)
        if kind is Undefined:  # What `{{ x if no }}` gives. A missing name is a StrictUndefined.
            return ""
        return value if kind is Markup else escape(value)

    def make_globals(self, d: MutableMapping[str, Any] | None) -> MutableMapping[str, Any]:
        """Ours never change, and Jinja's live view of them is slow to read on every render."""
        return {**self.globals, **(d or {})}
