from replicate.compare.verdicts import Verdict
from replicate.report.findings import findings


def test_a_declared_variant_is_not_taken_for_a_misprint_by_its_name():
    variants = {"sign_misprint": {"description": "the sign is put right"}}
    paper = {"items": [{"name": "t", "title": "Table 1", "variants": variants, "claims": []}]}
    cell = Verdict("p", "t", "1", "e", "1.000", 1.999, verdict="explained", variant="sign_misprint")
    assert findings(paper, [cell])[1:] == [
        "**Table 1:** 1 cell differs from the recipe as printed by up to 100%. "
        "It follows if the sign is put right."
    ]
