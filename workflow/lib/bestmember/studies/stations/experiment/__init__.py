"""The simulated stations, and the measurements that only the station study makes."""
