"""A fine image for any coarse date, from the fine dates. The four stages run on the change."""
