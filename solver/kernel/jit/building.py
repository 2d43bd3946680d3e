"""Makes machine code: the functions are translated one by one, and LLVM optimises them as a whole."""

from collections.abc import Callable

from llvmlite import binding as llvm

from solver.kernel.jit.functions import Function, with_callees
from solver.kernel.jit.machine import target_machine
from solver.kernel.jit.side_processes import translate_side_by_side

_TRANSLATION_SHARE = 0.6  # of the time, for the progress that is shown


def build(entries: list[Function], on_progress: Callable[[float], object]) -> bytes:
    on_progress(0.0)
    module, *others = map(llvm.parse_bitcode, _translate(with_callees(entries), on_progress))
    for other in others:
        module.link_in(other)
    exported = {function.symbol for function in entries}
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration and value.name not in exported:
            value.linkage = "internal"

    machine = target_machine()
    options = llvm.create_pipeline_tuning_options(speed_level=3)
    options.loop_vectorization = options.slp_vectorization = options.loop_unrolling = False  # loops are short
    passes = llvm.create_pass_builder(machine, options)
    passes.getModulePassManager().run(module, passes)
    code: bytes = machine.emit_object(module)
    on_progress(1.0)
    return code


def _translate(functions: list[Function], on_progress: Callable[[float], object]) -> list[bytes]:
    """What the side processes leave undone, for whatever reason, is done here, where an error can be seen."""

    def tell(done: int) -> None:
        on_progress(_TRANSLATION_SHARE * done / len(functions))

    translated = translate_side_by_side(functions, tell)
    for function in functions:
        if function not in translated:
            from solver.kernel.jit.translation import translate  # Numba takes a second to import

            translated[function] = translate(function)
            tell(len(translated))
    return [translated[function] for function in functions]
