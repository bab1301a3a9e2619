"""What all the n-gram models promise, on generated corpora."""

import math

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from course_utils import load_chapter, load_treebank

nine, ten, eleven = map(load_chapter, (9, 10, 11))
SMOOTHED = [ten.AddK, ten.UnigramPrior, ten.Interpolated, ten.Bucketed, eleven.Katz]
SMOOTHED += [eleven.WittenBell, eleven.AbsoluteDiscounting, eleven.PlainKneserNey]
SMOOTHED += [eleven.BackoffKneserNey, eleven.KneserNey]
every_model = pytest.mark.parametrize("kind", SMOOTHED, ids=lambda kind: kind.__name__)
pytestmark = pytest.mark.filterwarnings("ignore:.*fixed discounts")

sentences = st.lists(st.sampled_from(["a", "b", "c", "<unk>"]), max_size=6)
corpora = st.builds(
    list.__mul__, st.lists(sentences, min_size=1, max_size=8), st.sampled_from([1, 7])
)
contexts = st.lists(st.sampled_from(["a", "b", "c", "new", "<s>", "</s>"]), max_size=5).map(
    tuple
)
orders = st.integers(1, 4)


def assert_proper(model, context):
    p = model.distribution(context)
    assert min(p.values()) > 0 and math.fsum(p.values()) == pytest.approx(1, abs=1e-9)
    assert model.prob("never seen", context) == p["<unk>"]


@every_model
@settings(max_examples=150)
@given(corpus=corpora, order=orders, context=contexts)
def test_sums_to_one_with_no_zero(kind, corpus, order, context):
    model = kind(order).fit(corpus)
    assert set(model.distribution()) == {w for s in corpus for w in s} | {"</s>", "<unk>"}
    for h in [context, *model.totals]:
        assert_proper(model, h)


@every_model
def test_sums_to_one_on_real_text(kind):
    model = kind(3).fit(load_treebank().train[:2000])
    for context in [
        (),
        ("<s>",),
        ("of", "the"),
        ("new", "york"),
        ("the", "the"),
        ("zzz", "of"),
    ]:
        assert_proper(model, context)


@every_model
@pytest.mark.parametrize(
    "corpus",
    [[["a", "b"]] * 9, [["a", "a"], ["a", "<unk>"], ["a"]], [[]]],
    ids=["no leftover mass", "followed by every word", "no words"],
)
def test_odd_contexts(kind, corpus):
    assert_proper(kind(2).fit(corpus), ("a",))


@every_model
@given(corpus=corpora, order=orders, sentence=sentences)
def test_perplexity_counts_each_word_and_one_end(kind, corpus, order, sentence):
    model, tokens = kind(order).fit(corpus), [*sentence, "new", "</s>"]
    padded = ["<s>"] * (order - 1) + tokens
    p = math.prod(model.prob(w, tuple(padded[: order - 1 + i])) for i, w in enumerate(tokens))
    assert model.perplexity([tokens[:-1]]) == pytest.approx(p ** (-1 / len(tokens)))


@given(corpora, orders)
def test_maximum_likelihood_equals_counting_with_full_padding(corpus, order):
    model = nine.NGramModel(order).fit(corpus)
    padded = [["<s>"] * (order - 1) + s + ["</s>"] for s in corpus]
    grams = [tuple(s[i : i + order]) for s in padded for i in range(len(s) - order + 1)]
    for *h, word in grams:
        followers = [gram[-1] for gram in grams if list(gram[:-1]) == h]
        assert model.prob(word, tuple(h)) == followers.count(word) / len(followers)


@pytest.mark.parametrize("weights", [(1, 0, 0), (0, 0, 1), (0.5, 0.5, 0)])
def test_extreme_weights_leave_no_zero(weights):
    assert_proper(ten.Interpolated(3, weights).fit([["a", "b"]]), ("b", "a"))


@given(st.integers(10, 300), st.integers(0, 100))
def test_a_split_puts_each_sentence_in_just_one_part(size, seed):
    corpus = [[str(i)] for i in range(size)]
    train, validation, test = nine.split_corpus(corpus, seed=seed)
    assert sorted(train + validation + test) == sorted(corpus)
    assert len(validation) == len(test) == pytest.approx(size / 10, abs=0.5)
    assert corpus == [[str(i)] for i in range(size)]


@pytest.mark.parametrize("share", [0.01, 0.5, -1])
def test_a_split_refuses_to_leave_a_part_empty(share):
    with pytest.raises(ValueError, match="leaves a part empty"):
        nine.split_corpus([["a"]] * 10, share)


def test_stupid_backoff_has_scores_only():
    model = ten.StupidBackoff(2).fit([["a", "b"]])
    assert model.score("a", ("b",)) == pytest.approx(0.4 / 3) and model.score("new") == 0
    assert not hasattr(model, "prob") and not hasattr(model, "perplexity")


def test_autocomplete_fills_up_from_shorter_contexts():
    model = nine.NGramModel(2).fit([["a", "bat"], ["bet", "bet", "cat"]])
    assert nine.complete(model, ("a",), "b") == [("bat", 1, ("a",)), ("bet", 2 / 7, ())]


@pytest.mark.parametrize(
    ("misuse", "message"),
    [
        (lambda: nine.NGramModel(0), "order"),
        (lambda: nine.NGramModel(2).fit([]), "no sentences"),
        (lambda: nine.NGramModel(2).fit(["a b"]), "list of words"),
        (lambda: nine.NGramModel(2).fit([["<s>", "a"]]), "adds them"),
        (lambda: nine.NGramModel(2).prob("a"), "fit"),
        (lambda: nine.NGramModel(2).fit([["a"]]).prob("a", "a"), "tuple"),
        (lambda: ten.AddK(2, 0), "above 0"),
        (lambda: ten.Interpolated(2, [0.5, 0.6]), "sum to 1"),
        (lambda: ten.Interpolated(3, [0.5, 0.5]), "3 weights"),
    ],
)
def test_misuse_gets_a_clear_error(misuse, message):
    with pytest.raises((ValueError, TypeError), match=message):
        misuse()
