"""The four stages on images: classify, contributions, unmix, reconstruct.

`fusion.py` joins them, and `methods.py` names each method's choice at each.
"""
