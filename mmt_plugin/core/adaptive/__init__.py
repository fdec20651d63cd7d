"""The default method, regression kriging. Its constants are in `core/constants.py`.

Regression: `regression`, `fit`, `model`, `shares`. Residual kriging: `kriging`, `noise`.
Blur: `blur`, `optical`. Robustness: `anomalies`, `departure`, `uniform`, and `core/robust.py`.
"""
