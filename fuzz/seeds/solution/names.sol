Route 1: Depot; A; B
