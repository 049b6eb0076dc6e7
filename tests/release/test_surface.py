from tests.release import surface


def test_the_public_surface_only_grows():
    pinned, current = surface.pinned(), surface.current()
    assert sorted(pinned - current) == [], "A program written against a release would break."
    assert sorted(current - pinned) == [], "Pin what is new: python -m tests.release.surface"
