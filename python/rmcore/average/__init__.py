"""The average-value model of the DAIS report (AFHRL-TR-78-2): no queues, no empty shelves."""
