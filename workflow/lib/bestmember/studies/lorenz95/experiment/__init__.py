"""The Lorenz-95 truth, its forecasts, and the measurements that only this study makes."""
