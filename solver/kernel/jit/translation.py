"""Translates one function at a time to LLVM bitcode. Run as a process, it takes names and gives the code.

Every function is annotated, so a call needs only the callee's signature. Numba by itself would compile the
callee first, and optimise it again inside each caller.
"""

import gc
import inspect
import os
import signal
import sys
from base64 import b64encode
from collections.abc import Collection, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from importlib import import_module
from typing import Any

from numba import extending, types
from numba.core import cgutils, codegen, compiler, compiler_lock, config, registry
from numba.core.typing.templates import make_concrete_template

from solver.kernel.jit.functions import Function
from solver.kernel.jit.lowering import StructType, lower_built_in, numba_type
from solver.kernel.jit.side_processes import ANSWER


class _UnoptimisedLibrary(codegen.JITCodeLibrary):
    """Collects a function's code, and leaves all work on it until the functions are linked."""

    struct_arguments: Collection[str] = ()  # as Numba names them

    def add_ir_module(self, module: Any) -> None:
        """No table lies within a struct, so its numbers may stay in registers while tables are written."""
        for code in module.functions:
            for argument in code.args:
                if argument.name in self.struct_arguments:
                    argument.add_attribute("noalias")
        super().add_ir_module(module)

    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self._codegen._data_layout

    def _optimize_final_module(self) -> None:
        pass

    def _finalize_final_module(self) -> None:
        self._finalized = True


def _signature(function: Function) -> Any:
    *arguments, result = map(numba_type, function.annotations)
    return result(*arguments)


@cache
def _callee_type(function: Function) -> Any:
    """Makes calls to the function compile to calls of its bare symbol."""
    signature = _signature(function)

    @extending.lower_builtin(function, *signature.args)
    def call(context: Any, builder: Any, _: Any, arguments: Any) -> Any:
        if function.is_built_in:
            return lower_built_in(function.source.__name__, context, builder, signature, arguments)
        convention, kinds = context.call_conv, (signature.return_type, signature.args)
        callee = cgutils.get_or_insert_function(
            builder.module, convention.get_function_type(*kinds), function.symbol
        )
        status, result = convention.call_function(builder, callee, *kinds, arguments)
        with cgutils.if_unlikely(builder, status.is_error):
            convention.return_status_propagate(builder, status)
        return result

    return types.Function(make_concrete_template(function.symbol, function, [signature]))


extending.typeof_impl.register(Function)(lambda function, _: _callee_type(function))


@contextmanager
def _jit_enabled() -> Iterator[None]:
    """Numba compiles its own helpers with `jit`, which the user may have switched off for other code."""
    chosen, config.DISABLE_JIT = config.DISABLE_JIT, False
    try:
        yield
    finally:
        config.DISABLE_JIT = chosen


@compiler_lock.global_compiler_lock
@_jit_enabled()
def translate(function: Function) -> bytes:
    flags = compiler.Flags()
    flags.no_compile = flags.no_cpython_wrapper = flags.no_cfunc_wrapper = True
    flags.error_model, flags.forceinline, flags.nrt = "numpy", function.inlined, False
    typing, target = registry.cpu_target.typing_context, registry.cpu_target.target_context
    library, signature = _UnoptimisedLibrary(target.codegen(), function.symbol), _signature(function)
    kinds = zip(inspect.signature(function.source).parameters, signature.args, strict=True)
    library.struct_arguments = {f"arg.{name}" for name, kind in kinds if isinstance(kind, StructType)}
    result = compiler.compile_extra(
        typing, target, function.source, signature.args, signature.return_type, flags, {}, library
    )
    library._ensure_finalized()
    library.get_function(result.fndesc.mangled_name).name = function.symbol
    return bytes(library._final_module.as_bitcode())


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)  # Ctrl-C is for the parent to handle
    gc.disable()  # the process is short, and collecting would take a fifth of it
    with suppress(BrokenPipeError):
        for symbol in sys.stdin:
            module, _, name = symbol.strip().rpartition(".")
            bitcode = translate(getattr(import_module(module), name))
            sys.stdout.buffer.write(ANSWER + b64encode(bitcode) + b"\n")
            sys.stdout.buffer.flush()
    os._exit(0)


if __name__ == "__main__":
    main()
