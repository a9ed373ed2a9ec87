"""Do two groups, two countries or two periods differ, and where?"""
