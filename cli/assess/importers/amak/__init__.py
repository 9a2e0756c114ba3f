"""The files of AMAK, the ADMB program for Atka mackerel and Aleutian pollock."""
