"""One stock's assessment: reading all that its config names, fitting, advising and recording."""
