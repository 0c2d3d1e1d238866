import numpy as np

from halfway.routing.snapping.box_keys import FAN, take_least, write_box_keys
from halfway.support.kernels import kernel


@kernel
def keys_in_order(boxes, frame, child_count, keys, taken):
    write_box_keys(boxes, 1, frame, child_count, keys, 2)
    for i in range(len(taken)):
        taken[i] = take_least(keys, 2)


def test_the_vector_instructions_give_what_numpy_does():
    random = np.random.default_rng(0)
    for child_count in np.arange(1, FAN + 1, dtype=np.int32):
        boxes = np.sort(random.integers(256, size=(2, 2, 2, FAN), dtype=np.uint8), axis=1).reshape(2, 4, FAN)
        frame = tuple((random.random(5) * [300, 300, 1, 1, 1]).astype(np.float32))
        taken = np.zeros((2, FAN + 1), np.int32)
        for run, row in zip((keys_in_order, keys_in_order.py_func), taken, strict=True):
            run(boxes, frame, child_count, np.zeros((3, FAN), np.int32), row)
        assert taken[0].tolist() == taken[1].tolist() == sorted(taken[0])
        assert sorted(taken[0, :child_count] % FAN) == list(range(child_count))
