"""A user's own files, read as one table of time series. Users reach `reader.read` as `data.read`.

| Step | Modules |
|---|---|
| from bytes to cells | `_files`, `_encoding`, `_cells`, `_grid`, `_workbooks`, `_programs` |
| what one cell says | `_periods`, `_numbers`, `_sentinels`, `_vocabulary` |
| where the dates are | `_search`, `_axis`, `_stamps`, `_blocks`, `_merged`, `_undated` |
| what the dates mean | `_calendar`, `_fiscal` |
| where the series are | `_layout`, `_header`, `_codes`, `_doubts`, `_folded`, `_choice` |
| from series to the result | `_frames`, `_frequency` |

It knows nothing of the papers' panels.
"""
