"""The distances to the sixteen boxes of a node of the R-tree, and the least of them, as operations on vectors.

Left to itself, LLVM makes loops of them, with tests of their lengths and overlaps that take longer than the arithmetic.
"""

from typing import Any

import numpy as np

from halfway.support.arrays import Int32s, UInt8s
from halfway.support.kernels import instruction

FAN = 16
VISITED = 2**31 - 1
_Frame = tuple[float, float, float, float, float]  # The point's x and y, a step's width and height, and `lon_scale`.


def _write_box_keys(boxes: UInt8s, node: int, frame: _Frame, child_count: int, keys: Int32s, level: int) -> None:
    """Fill `keys[level]`, as Stack describes it, for the boxes of a node. The frame is of 32-bit floats."""
    x, y, width, height, lon_scale = frame
    sides = np.asarray(boxes[node], np.float32)
    east = np.maximum(np.maximum(sides[0] * width - x, x - sides[2] * width), 0) * lon_scale
    north = np.maximum(np.maximum(sides[1] * height - y, y - sides[3] * height), 0)
    keys[level] = (east * east + north * north).view(np.int32) & -FAN | np.arange(FAN)
    keys[level, child_count:] = VISITED


def _type_write_box_keys(
    _typing: Any, boxes: Any, node: Any, frame: Any, child_count: Any, keys: Any, level: Any
) -> Any:
    from llvmlite import ir
    from numba import types

    assert boxes.layout == keys.layout == "C"
    floats, ints = ir.VectorType(ir.FloatType(), FAN), ir.VectorType(ir.IntType(32), FAN)

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> None:
        def larger(one: Any, other: Any) -> Any:
            return builder.select(builder.fcmp_ordered(">", one, other), one, other)

        def gap(axis: int, at: Any, step: Any) -> Any:
            rows = (builder.load(builder.gep(sides, [ir.IntType(32)(row)]), align=1) for row in (axis, axis + 2))
            low, high = (builder.fmul(builder.uitofp(row, floats), step) for row in rows)
            return larger(larger(builder.fsub(low, at), builder.fsub(at, high)), floats(None))

        sides = _row(context, builder, boxes, arguments[0], builder.shl(arguments[1], ir.IntType(64)(2)))
        x, y, width, height, lon_scale = (spread(builder, builder.extract_value(arguments[2], i)) for i in range(5))
        east, north = builder.fmul(gap(0, x, width), lon_scale), gap(1, y, height)
        bits = builder.bitcast(builder.fadd(builder.fmul(east, east), builder.fmul(north, north)), ints)
        slots = ints(list(range(FAN)))
        key = builder.or_(builder.and_(bits, ints([-FAN] * FAN)), slots)
        is_child = builder.icmp_signed("<", slots, spread(builder, arguments[3]))
        row = _row(context, builder, keys, arguments[4], arguments[5])
        builder.store(builder.select(is_child, key, ints([VISITED] * FAN)), row, align=4)

    return types.void(boxes, types.int64, types.UniTuple(types.float32, 5), types.int32, keys, types.int64), generate


def _take_least(keys: Int32s, level: int) -> int:
    """Return the least of `keys[level]`, and put VISITED in its place."""
    least: int = keys[level].min()
    keys[level][keys[level] == least] = VISITED
    return least


def _type_take_least(_typing: Any, keys: Any, level: Any) -> Any:
    from llvmlite import ir
    from numba import types
    from numba.core.cgutils import get_or_insert_function

    assert keys.layout == "C"
    ints = ir.VectorType(ir.IntType(32), FAN)

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        row = _row(context, builder, keys, *arguments)
        values, kind = builder.load(row, align=4), ir.FunctionType(ints.element, [ints])
        least = builder.call(get_or_insert_function(builder.module, kind, "llvm.vector.reduce.smin.v16i32"), [values])
        is_least = builder.icmp_signed("==", values, spread(builder, least))
        builder.store(builder.select(is_least, ints([VISITED] * FAN), values), row, align=4)
        return least

    return types.int32(keys, types.int64), generate


def spread(builder: Any, value: Any, count: int = FAN) -> Any:
    """Return a vector of copies of a value."""
    from llvmlite import ir

    first = builder.insert_element(ir.VectorType(value.type, count)(None), value, ir.IntType(32)(0))
    return builder.shuffle_vector(first, first, ir.VectorType(ir.IntType(32), count)(None))


def _row(context: Any, builder: Any, array_type: Any, array: Any, row: Any) -> Any:
    """Return a pointer to a row of FAN items of an array in C order."""
    from llvmlite import ir

    vector = ir.VectorType(context.get_data_type(array_type.dtype), FAN)
    data = context.make_array(array_type)(context, builder, array).data
    return builder.gep(builder.bitcast(data, vector.as_pointer()), [row])


write_box_keys = instruction(_write_box_keys, _type_write_box_keys)
take_least = instruction(_take_least, _type_take_least)
