from dataclasses import fields, replace

from halfway.model.place import Place, with_snap_m


def test_a_place_with_another_snap_keeps_every_other_field():
    place = Place(*range(1, len(fields(Place)) + 1))
    assert with_snap_m(place, 0.5) == replace(place, snap_m=0.5)
