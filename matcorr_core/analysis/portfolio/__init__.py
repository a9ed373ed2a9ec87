"""What does the difference do to each side's minimum-variance weights?"""
