import pickle

from catalog_design.model import Section


def test_a_copy_equals_its_original_although_properties_are_missing():
    bar = Section("A10", "custom", 1e-3)
    copy = pickle.loads(pickle.dumps(bar))
    assert (copy, hash(copy)) == (bar, hash(bar))
    assert copy != Section("A10", "custom", 1e-3, iy=1e-6)
