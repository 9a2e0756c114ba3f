"""Tables, figures and documents, built from saved results alone."""
