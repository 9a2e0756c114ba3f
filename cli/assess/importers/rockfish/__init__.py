"""The ADMB models of Alaska's rockfish: the BSAI's five layouts, and the Gulf's."""
