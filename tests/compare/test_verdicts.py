import pytest

from replicate.compare.numbers import parse_number
from replicate.compare.verdicts import Verdict, judge_claim, read_verdicts, write_verdicts
from replicate.study import Claim, Variant


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        (Claim(True, ""), "reproduced"),
        (Claim(False, ""), "refuted"),
        (Claim(False, "", counterexample=False), "unexplained"),
        (Claim(False, "", variant=Variant("sign", True)), "explained"),
        (Claim(False, "", variant=Variant("sign", False)), "refuted"),
        (Claim(None, "", computed=0.02079), "reproduced"),
        (Claim(None, "", computed=0.02069), "refuted"),
    ],
)
def test_a_claims_verdict(claim, verdict):
    assert judge_claim("paper", "name", claim, parse_number("0.0208")).verdict == verdict


@pytest.mark.parametrize("text", ["=1+1", "+cmd", "-a", "@sum(A1)", "'quoted"])
def test_text_stays_text_in_a_spreadsheet_and_comes_back_whole(tmp_path, text):
    write_verdicts(tmp_path / "v.csv", [Verdict("p", "t", row=text, published="-1.5", computed=-1.5)])
    assert f"p,t,'{text},,-1.5,-1.5," in (tmp_path / "v.csv").read_text()
    assert read_verdicts(tmp_path / "v.csv")[0].row == text
