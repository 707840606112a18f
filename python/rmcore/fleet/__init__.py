"""The fleet simulation of the ARMS report (USAAMRDL TR 71-43): queues, peaks and stock."""
