import pytest

from readon.content.spreadsheet_cells import guarded, unguarded, without_formulas


@pytest.mark.parametrize("start", ["", "a;", "a\r", "a\n", "a\t"])
@pytest.mark.parametrize("formula", ["=1+1", " +A1", "-A1", "@SUM(A1)"])
def test_a_formula_is_guarded_wherever_a_spreadsheet_may_start_a_cell(start, formula):
    assert without_formulas(start + formula) == f"{start}'{formula}"
    assert f"{start}'{formula}" in guarded(start + formula)
    assert unguarded(guarded(start + formula)) == start + formula


@pytest.mark.parametrize("value", [-1.5, None, "a-b; c=d", "007", "2026-01-01T00:00:00+00:00"])
def test_anything_else_stays_as_it_is(value):
    assert without_formulas(value) == value
