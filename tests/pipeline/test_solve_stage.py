import pandas as pd
import pytest

from replicate.pipeline.stages.solve import as_columns


def test_a_named_index_is_a_column():
    frame = pd.DataFrame({"N": [10, 20], "error": [0.5, 0.25]})
    assert as_columns(frame.set_index("N")) == as_columns(frame) == {"N": [10, 20], "error": [0.5, 0.25]}


def test_a_column_that_is_a_dict_is_not_taken_for_its_keys():
    with pytest.raises(TypeError, match="column 'error' is a dict"):
        as_columns({"N": [10], "error": {10: 0.5}})
