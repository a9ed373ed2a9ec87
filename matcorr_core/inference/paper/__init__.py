"""The published tests of Chen, Yang, Xu, Xia, Wang and Shen."""
