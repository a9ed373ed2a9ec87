"""What would these data detect, and how do the published tests behave where the truth is known?"""
