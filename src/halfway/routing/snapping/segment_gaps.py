"""The nearest of a run's segments, as operations on vectors. A loop would end at a count that cannot be guessed."""

from typing import Any

import numpy as np

from halfway.routing.snapping.box_keys import spread
from halfway.support.arrays import Int32s
from halfway.support.kernels import instruction

RUN = 8  # The most segments in a run. Most edges are one run.


def _nearest_of_eight(
    x: Int32s, y: Int32s, first: int, count: int, at: tuple[float, float, float]
) -> tuple[float, int]:
    """Return the least squared distance to `count` segments from the point `first` on, and which is the first at it.

    `at` is an x, a y and the scale of x. RUN + 1 points are read, whatever the count.
    """
    xs, ys = (np.asarray(axis[first : first + count + 1], np.float64) for axis in (x, y))
    east, north, run, rise = (at[0] - xs[:-1]) * at[2], at[1] - ys[:-1], np.diff(xs) * at[2], np.diff(ys)
    share = np.clip((east * run + north * rise) / (run * run + rise * rise + 1e-30), 0, 1)
    gaps = (east - share * run) ** 2 + (north - share * rise) ** 2
    return gaps.min(), int(gaps.argmin())


def _type_nearest_of_eight(_typing: Any, x: Any, y: Any, _first: Any, _count: Any, _at: Any) -> Any:
    from llvmlite import ir
    from numba import types
    from numba.core.cgutils import get_or_insert_function

    assert x.layout == y.layout == "C"
    word, result = ir.IntType(64), types.Tuple([types.float64, types.int64])
    floats, words = ir.VectorType(ir.DoubleType(), RUN), ir.VectorType(word, RUN)

    def generate(context: Any, builder: Any, _signature: Any, arguments: Any) -> Any:
        def points(kind: Any, array: Any, offset: int) -> Any:
            start = builder.gep(
                context.make_array(kind)(context, builder, array).data, [builder.add(first, word(offset))]
            )
            ints = builder.load(builder.bitcast(start, ir.VectorType(ir.IntType(32), RUN).as_pointer()), align=4)
            return builder.sitofp(ints, floats)

        def dot(one: tuple[Any, Any], other: tuple[Any, Any]) -> Any:
            return builder.fadd(builder.fmul(one[0], other[0]), builder.fmul(one[1], other[1]))

        def bounded(value: Any, comparison: str, bound: float) -> Any:
            return builder.select(
                builder.fcmp_ordered(comparison, value, floats([bound] * RUN)), value, floats([bound] * RUN)
            )

        first, count = arguments[2:4]
        at_x, at_y, scale = (spread(builder, builder.extract_value(arguments[4], i), RUN) for i in range(3))
        xs, ys = points(x, arguments[0], 0), points(y, arguments[1], 0)
        point = builder.fmul(builder.fsub(at_x, xs), scale), builder.fsub(at_y, ys)
        along = (
            builder.fmul(builder.fsub(points(x, arguments[0], 1), xs), scale),
            builder.fsub(points(y, arguments[1], 1), ys),
        )
        share = builder.fdiv(dot(point, along), builder.fadd(dot(along, along), floats([1e-30] * RUN)))
        share = bounded(bounded(share, ">", 0.0), "<", 1.0)
        off = (
            builder.fsub(point[0], builder.fmul(share, along[0])),
            builder.fsub(point[1], builder.fmul(share, along[1])),
        )
        # The bits of floats that are not negative order as the floats do.
        is_segment = builder.icmp_signed("<", words(list(range(RUN))), spread(builder, count, RUN))
        gaps = builder.select(is_segment, builder.bitcast(dot(off, off), words), words([2**63 - 1] * RUN))
        minimum = get_or_insert_function(
            builder.module, ir.FunctionType(word, [words]), "llvm.vector.reduce.smin.v8i64"
        )
        least = builder.call(minimum, [gaps])
        slots = builder.bitcast(builder.icmp_signed("==", gaps, spread(builder, least, RUN)), ir.IntType(RUN))
        slot = builder.zext(builder.cttz(slots, ir.IntType(1)(1)), word)
        return context.make_tuple(builder, result, [builder.bitcast(least, ir.DoubleType()), slot])

    return result(x, y, types.int64, types.int64, types.UniTuple(types.float64, 3)), generate


nearest_of_eight = instruction(_nearest_of_eight, _type_nearest_of_eight)
