from itertools import pairwise

from pstep.core.model.names import natural_key


def test_names_sort_by_their_numbers_and_words_whatever_their_case_and_signs():
    names = ["9", "10", "a", "a_2", "a{2,1}", "a_<2,10>", "a_10", "a_" + "9" * 5000, "a_b", "ab"]
    names += ["B", "b", "b1", "b01", "é", "<1,2>", "<a,2>", "<a,10>"]
    assert all(natural_key(a) < natural_key(b) for a, b in pairwise(names))
