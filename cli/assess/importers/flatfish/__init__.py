"""The ADMB program of the Bering Sea's yellowfin sole and northern rock sole."""
