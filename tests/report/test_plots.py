from replicate.report.plots import convergence_plot
from replicate.study import Results


def test_each_method_of_a_long_table_gets_its_curve_and_slope(tmp_path):
    (tmp_path / "c.csv").write_text("method,N,error\nA,10,0.4\nB,10,0.4\nA,20,0.2\nB,20,0.1\n")
    (axes,) = convergence_plot(Results("t", {"t": str(tmp_path / "c.csv")}, {})).axes
    lines = {line.get_label(): line.get_xydata().tolist() for line in axes.lines}
    assert list(lines) == ["computed: A", "computed: B", "slope -1", "slope -2"]
    assert lines["computed: B"] == [[10, 0.4], [20, 0.1]]
