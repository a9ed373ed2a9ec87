"""What changed since data was last added: the verdict, the pairs, the level of correlation and the trades."""
