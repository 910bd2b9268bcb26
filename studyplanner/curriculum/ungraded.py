"""The grades that pass without saying how well, on any scale that does not list them."""

PASS_FAIL = ("P", "S", "CR")
TRANSFERRED = "TR"
UNGRADED = (*PASS_FAIL, TRANSFERRED)
