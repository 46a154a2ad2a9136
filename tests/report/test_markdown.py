import pytest
from markdown_it import MarkdownIt

from replicate.report import markdown

RENDERER = MarkdownIt("commonmark").enable(["table", "strikethrough"])


@pytest.mark.parametrize(
    "words",
    [
        "<script>alert(1)</script> <b>",
        "[a](b) ![c](d) <https://example.org>",
        "*a* _b_ **c** `d` ~~e~~ x_n_1",
        "a | b \\| c &amp; &#60;",
        "# a heading",
        "1. a list",
        "2012) a list",
        "- a list",
        "> a quote",
        "---",
        "m < k, {{ 7 * 7 }} and $5 or $6",
    ],
)
def test_words_come_out_of_a_markdown_renderer_as_they_went_in(words):
    for document in (markdown.text(words), markdown.table([markdown.text(words)], [])):
        tokens = RENDERER.parse(document)
        assert tokens[0].type in ("paragraph_open", "table_open")
        (inline,) = (token for token in tokens if token.type == "inline")
        assert [(child.type, child.content) for child in inline.children] == [("text", words)]


@pytest.mark.parametrize(
    ("value", "published", "shown"),
    [
        (4.236e-3, "4.2e-3", "4.24e-3"),
        (0.191912, "0.1920", "0.19191"),
        (30.0, "29", "30"),
        (1e-9, "0.01", "1e-09"),
    ],
)
def test_a_value_is_shown_as_its_printed_number_is(value, published, shown):
    assert markdown.like_printed(value, published) == shown
