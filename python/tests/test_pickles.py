"""Shapes as bytes."""

import pickle
import random
import zlib
from math import pi
from pathlib import Path

import dask
import pytest
from pytest import approx

import batten as bt


def shapes(root):
    """One of each kind. `version-1.pickle` holds these."""
    hole = bt.circle([0, 0], 1)
    cage = bt.cages.prism(1, 2, 5)
    return {
        "curve": hole,
        "surface": bt.ruled(hole, hole.translated(bt.Z)),
        "face": bt.planar(bt.rectangle(4, 4), hole),
        "shell": bt.cuboid([4, 4, 1]) - bt.cylinder(1, 1).translated([2, 2, 0]),
        "model": bt.read(root / "data/table.step"),
        "mesh": bt.part("red", bt.cylinder(1, 1), colour="#ff0000").tessellate(tolerance=0.1),
        "cage": cage.with_creases(cage.outline(0), 2.5).with_corners([1]),
    }


def test_a_pickled_shape_gives_the_same_files(root):
    for name, shape in shapes(root).items():
        copy = pickle.loads(pickle.dumps(shape))
        assert type(copy) is type(shape) and copy == shape and hash(copy) == hash(shape)
        for suffix in ["obj"] if isinstance(shape, bt.Mesh) else ["obj", "step"]:
            path = Path(f"{name}.{suffix}")
            shape.write(path)
            written = path.read_bytes()
            copy.write(path)
            assert path.read_bytes() == written


def test_version_1_opens_whole():
    stored = pickle.loads(Path(__file__).with_name("version-1.pickle").read_bytes())
    assert [stored["curve"].length(), stored["surface"].area()] == approx([2 * pi] * 2)
    assert stored["face"].area() == approx(16 - pi)
    assert stored["shell"].volume() == approx(16 - pi)
    assert len(stored["shell"].select_faces("cylinder")) == 1
    top, legs = stored["model"].tree()[0].children
    assert top.colour == approx([1, 0.5, 0]) and legs.children[0].shape is legs.children[3].shape
    assert stored["mesh"].triangle_colours[0].tolist() == [1, 0, 0, 1]
    stored["cage"].write("cage.obj")
    assert "2.5" in Path("cage.obj").read_text() and "t corner" in Path("cage.obj").read_text()


def test_the_distance_from_the_limit_surface_is_kept():
    model = bt.cages.cuboid([1, 1, 1]).cage_to_nurbs(tolerance=1e-3)
    assert 0 < pickle.loads(pickle.dumps(model)).limit_distance == model.limit_distance <= 1e-3


def test_other_bytes_are_refused():
    data = bt.sphere(1).to_bytes()
    for bad, words in [
        (b"solid", "not a shape"),
        (data[:-1], "damaged"),
        (data[:99] + bytes([data[99] ^ 1]) + data[100:], "damaged"),
        (data[:6] + b"\2" + data[7:], "version 2"),
    ]:
        with pytest.raises(ValueError, match=words):
            bt.from_bytes(bad)


def test_damage_behind_a_right_checksum_is_no_panic(root):
    chance, refused = random.Random(1), 0
    for shape in shapes(root).values():
        whole = shape.to_bytes()
        for _ in range(300):
            body = bytearray(whole[14:])
            body[chance.randrange(len(body))] = chance.choice([0, 1, 127, 255])
            try:
                bt.from_bytes(whole[:10] + zlib.crc32(body).to_bytes(4, "little") + body)
            except ValueError:
                refused += 1
    assert refused > 100


def test_dask_spreads_a_batch_over_processes():
    volumes = [dask.delayed(bt.volume)(bt.sphere(radius)) for radius in (1, 2)]
    assert dask.compute(*volumes, scheduler="processes") == approx((4 * pi / 3, 32 * pi / 3))
